package main

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/need"
)

func sandboxSays(t *testing.T, args ...string) (code int, output string) {
	var out bytes.Buffer
	// A command that serves is interrupted at once.
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if strings.HasPrefix(args[0], "--") {
		cancel()
	}
	return run(console{ctx: ctx, stdout: &out, stderr: &out}, args), out.String()
}

// serveUntilCleanup returns what the sandbox prints, up to a line that starts with last.
func serveUntilCleanup(t *testing.T, last string, args ...string) (url, printed string) {
	reader, writer := io.Pipe()
	code := make(chan int, 1)
	go func() {
		code <- run(console{ctx: t.Context(), stdout: writer, stderr: t.Output()}, args)
		writer.Close()
	}()
	t.Cleanup(func() {
		_, _ = io.Copy(io.Discard, reader)
		if code := <-code; code != 0 {
			t.Errorf("the sandbox ended with %d", code)
		}
	})
	for lines := bufio.NewScanner(reader); lines.Scan(); {
		printed += lines.Text() + "\n"
		if strings.HasPrefix(lines.Text(), last) {
			break
		}
	}
	return regexp.MustCompile(`http://\S+`).FindString(printed), printed
}

func saved(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "sandbox.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestASharedSandbox(t *testing.T) {
	t.Parallel()
	data, file := t.TempDir(), saved(t, "accounts: [{name: demo, inbank: {apiKey: 007}}]")
	_, ca := sandboxSays(t, "ca", "--data", data)
	url, printed := serveUntilCleanup(t, "Token:", "--listen", ":0", "--tls-listen", "127.0.0.1:0", "--data", data, "--config", file)
	_, token, found := strings.Cut(regexp.MustCompile(`/\?token=\w+`).FindString(printed), "=")
	if !found || !strings.Contains(printed, "Token: "+token) || !strings.Contains(printed, "https://127.0.0.1:") {
		t.Fatalf("it printed:\n%s", printed)
	}

	if code, out := sandboxSays(t, "ready", "--url", url); code != 0 {
		t.Errorf("ready: %s", out)
	}
	if code, out := sandboxSays(t, "config", "--url", url); code != 1 || !strings.Contains(out, "--token") {
		t.Errorf("config with no token: %s", out)
	}
	_, running := sandboxSays(t, "config", "--url", url, "--token", token)
	_, fromFile := sandboxSays(t, "config", "--config", file)
	if running != fromFile || !strings.Contains(running, `apiKey: "007"`) {
		t.Errorf("in force:\n%s\nfrom the file:\n%s", running, fromFile)
	}
	resp, err := http.Get(url + "/_sandbox/ca.pem")
	if err != nil {
		t.Fatal(err)
	}
	defer resp.Body.Close()
	if served, _ := io.ReadAll(resp.Body); string(served) != ca {
		t.Errorf("it serves the CA %s, and exported %s", served, ca)
	}
}

func TestAGivenTokenIsNotPrinted(t *testing.T) {
	t.Parallel()
	code, out := sandboxSays(t, "--listen", "127.0.0.1:0", "--token", "s3cret")
	if code != 0 || strings.Contains(out, "s3cret") || !strings.Contains(out, "Dashboard") {
		t.Errorf("exit %d:\n%s", code, out)
	}
}

func TestEveryCommandHasExamplesThatParse(t *testing.T) {
	t.Parallel()
	// The arguments end at a pipe or a redirection. A line with quotes is left out.
	exampleLine := regexp.MustCompile(`(?m)^\tsandbox( [^>|<'\\\n]*)?(?:[>|].*)?$`)
	quiet := console{stdout: io.Discard, stderr: io.Discard}
	for _, command := range newParser(quiet).Model.Leaves(true) {
		if !strings.Contains(command.Detail, "Example") {
			t.Errorf("sandbox %s --help has no example", command.Name)
		}
		for _, example := range exampleLine.FindAllStringSubmatch(command.Detail, -1) {
			if _, err := newParser(quiet).Parse(strings.Fields(example[1])); err != nil {
				t.Errorf("%s: %v", example[0], err)
			}
		}
	}
}

func TestTheManualHasEveryFlagAndKey(t *testing.T) {
	t.Parallel()
	manual, err := os.ReadFile("../../docs/configuration.md")
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, flag := range newParser(console{}).Model.DefaultCmd.Flags {
		names = append(append(names, "--"+flag.Name), flag.Envs...)
	}
	_, config := sandboxSays(t, "config")
	for _, key := range regexp.MustCompile(`(?m)^[ -]*(\w+):`).FindAllStringSubmatch(config, -1) {
		names = append(names, key[1])
	}
	for _, name := range names {
		if !regexp.MustCompile("`" + name + "[ `]").Match(manual) {
			t.Errorf("docs/configuration.md lacks %s", name)
		}
	}
	example := regexp.MustCompile("(?s)```yaml\n(.*?)```").FindSubmatch(manual)
	if code, out := sandboxSays(t, "config", "--config", saved(t, string(example[1]))); code != 0 {
		t.Errorf("its example does not load: %s", out)
	}
}

func TestTheCompletionScriptWorksInBash(t *testing.T) {
	t.Parallel()
	need.Programs(t, "bash")
	_, script := sandboxSays(t, "completion", "bash")
	script += `sandbox() { printf '%s\n' "$@"; }; COMP_LINE='sandbox de rest' COMP_POINT=10; _sandbox sandbox; echo "${COMPREPLY[2]}"; complete -p sandbox`
	out, err := exec.CommandContext(t.Context(), "bash", "-c", script).CombinedOutput()
	if string(out) != "--line=sandbox de\ncomplete -o default -F _sandbox sandbox\n" {
		t.Errorf("bash printed %q, %v", out, err)
	}
}

func TestKindsAreThoseOfTheSimulators(t *testing.T) {
	t.Parallel()
	tool, err := sandbox.Signatures(nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	if _, out := sandboxSays(t, "completion", "bash", "--line=sandbox verify --kind "); out != strings.Join(tool.Kinds(), "\n")+"\n" {
		t.Errorf("--kind completes to %q, and the kinds are %v", out, tool.Kinds())
	}
}
