package architecture

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"paysandbox/internal/test/need"
)

// The linker ignores a wrong -X path without a word, so each file's path is tried.
func TestTheVersionStampArrives(t *testing.T) {
	need.FullRun(t)
	filesByPath := map[string][]string{}
	for _, file := range []string{"Makefile", "docker/Dockerfile", "scripts/dist.sh"} {
		text, err := os.ReadFile(filepath.Join(need.Root(t), file))
		flag := regexp.MustCompile(`-X (\S+?)=`).FindSubmatch(text)
		if flag == nil {
			t.Fatalf("%s stamps no version: %v", file, err)
		}
		path := string(flag[1])
		filesByPath[path] = append(filesByPath[path], file)
	}
	for path, files := range filesByPath {
		run := exec.CommandContext(t.Context(), "go", "run", "-ldflags", "-X "+path+"=stamp", "paysandbox/cmd/sandbox", "version")
		if output, err := run.CombinedOutput(); string(output) != "sandbox stamp\n" {
			t.Errorf("with the path in %q, the version is %q: %v", files, output, err)
		}
	}
}
