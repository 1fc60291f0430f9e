package paytest_test

import (
	"context"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"paysandbox/internal/test/need"
)

// project is a user's folder. It holds one language's example and the helper's
// own tests, and lies beside a copy of the helper.
type project struct {
	t       *testing.T
	folder  string
	helper  string
	sandbox string
}

func newProject(t *testing.T, language, sandbox string) project {
	t.Helper()
	p := project{t: t, folder: t.TempDir(), helper: t.TempDir(), sandbox: sandbox}
	copyFiles(t, language, p.helper)
	copyFiles(t, filepath.Join(language, "example"), p.folder)
	copyFiles(t, filepath.Join(language, "tests"), p.folder)
	return p
}

// copyFiles leaves out what the linters and installers have put in a checkout.
func copyFiles(t *testing.T, from, to string) {
	t.Helper()
	generated := regexp.MustCompile(`^(node_modules|vendor|build|__pycache__|\..*_cache)$`)
	err := fs.WalkDir(os.DirFS(from), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case generated.MatchString(entry.Name()):
			return fs.SkipDir
		case entry.IsDir():
			return os.MkdirAll(filepath.Join(to, name), 0o700)
		}
		content, err := os.ReadFile(filepath.Join(from, name))
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(to, name), content, 0o600)
	})
	if err != nil {
		t.Fatal(err)
	}
}

func (p project) run(words ...string) string {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.t.Context(), 3*time.Minute)
	defer cancel()
	command := exec.CommandContext(ctx, words[0], words[1:]...)
	command.Dir = p.folder
	command.WaitDelay = time.Second
	command.Env = append(os.Environ(),
		"PAYTEST_PROGRAM="+p.sandbox, "PAYTEST_URL=",
		"COMPOSER_HOME="+p.t.TempDir(), "COMPOSER_DISABLE_NETWORK=1", "COMPOSER_NO_INTERACTION=1",
		"PYTHONPATH="+filepath.Join(p.folder, "packages"), "PYTEST_DISABLE_PLUGIN_AUTOLOAD=1")
	output, err := command.CombinedOutput()
	if err != nil {
		p.t.Fatalf("%s: %v\n%s", strings.Join(words, " "), err, output)
	}
	return string(output)
}

// test runs the tests, and makes sure that the runner has found them. Each
// language has four in its example, and ten of the helper's own.
func (p project) test(summary string, words ...string) {
	p.t.Helper()
	if output := p.run(words...); !strings.Contains(output, summary) {
		p.t.Errorf("the output lacks %q:\n%s", summary, output)
	}
}

// TestOtherLanguages installs each helper from a path, with no network, and runs its tests.
func TestOtherLanguages(t *testing.T) {
	sandbox := need.Built(t, "sandbox")
	t.Parallel()

	t.Run("php", func(t *testing.T) {
		t.Parallel()
		need.Programs(t, "php", "composer", "phpunit")
		p := newProject(t, "php", sandbox)
		p.run("composer", "config", "repositories.packagist", "false")
		p.run("composer", "config", "repositories.paytest", "path", p.helper)
		p.run("composer", "require", "--dev", "--no-audit", "paysandbox/paytest")
		p.test("OK (4 tests", "phpunit")
		p.test("OK (10 tests", "phpunit", "PaytestTest.php")
	})

	t.Run("python", func(t *testing.T) {
		t.Parallel()
		python := findPython(t)
		p := newProject(t, "python", sandbox)
		p.run(python, "-m", "pip", "install", "--no-index", "--no-build-isolation", "--target", "packages", p.helper)
		if _, err := os.Stat(filepath.Join(p.folder, "packages", "paytest", "py.typed")); err != nil {
			t.Errorf("type checkers would ignore the annotations: %v", err)
		}
		p.test("14 passed", python, "-m", "pytest", "-q")
	})

	t.Run("node", func(t *testing.T) {
		t.Parallel()
		need.Programs(t, "node", "npm")
		p := newProject(t, "node", sandbox)
		p.run("npm", "install", "--prefix", ".", "--save-dev", "--offline", "--no-audit", p.helper)
		p.test("# pass 14", "node", "--test", "--test-reporter=tap")
	})
}

// findPython also tries the system's, which has Debian's packages.
func findPython(t *testing.T) string {
	t.Helper()
	const probe = "import importlib.util as u; assert all(map(u.find_spec, ['pytest', 'pip', 'setuptools', 'wheel']))"
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.CommandContext(t.Context(), python, "-c", probe).Run() == nil {
			return python
		}
	}
	need.Skip(t, "this test needs python3 with pytest, pip, setuptools and wheel")
	return ""
}
