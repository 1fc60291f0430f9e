//go:build unix

package docs

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"paysandbox/internal/test/need"
)

func TestCommandsWorkAsPrinted(t *testing.T) {
	need.FullRun(t)
	need.Programs(t, "bash", "curl", "make", "openssl")
	programs := filepath.Dir(need.Built(t, "sandbox")) + ":" + filepath.Dir(need.Built(t, "conformance"))
	for _, p := range readPages(t) {
		// The example shops' own tests start them, since that takes their runtimes.
		if strings.HasPrefix(p.name, "examples/") {
			continue
		}
		t.Run(p.name, func(t *testing.T) {
			t.Parallel()
			follow(t, p, programs)
		})
	}
}

// follow does what a reader of the page would, from top to bottom.
func follow(t *testing.T, p page, programs string) {
	command := regexp.MustCompile(`(?m)^(sandbox|conformance|curl|make) `)
	var terminal *terminal
	if slices.ContainsFunc(p.blocks, func(b block) bool { return b.language == "sh" }) {
		terminal = openTerminal(t, programs)
	}
	ran, output := false, ""
	for _, b := range p.blocks {
		followsRun := ran && b.adjoins
		ran = false
		file, isFile := strings.CutPrefix(b.note, "file: ")
		switch {
		case strings.HasPrefix(b.note, "not run: "):
		case isFile:
			if err := os.WriteFile(filepath.Join(terminal.folder, file), []byte(terminal.addresses().Replace(b.text)), 0o600); err != nil {
				t.Fatal(err)
			}
		case b.language == "sh":
			ran, output = true, terminal.enter(b.text)
		case b.language == "text" && followsRun:
			wantLines(t, output, terminal.addresses().Replace(b.text))
		case b.language == "" && command.MatchString(b.text):
			t.Errorf("these commands are not run, since they are not in an sh block:\n%s", b.text)
		}
	}
}

// wantLines looks for each printed line in the output. An ellipsis stands for any text.
func wantLines(t *testing.T, output, printed string) {
	squeezed := strings.Join(strings.Fields(output), " ")
	for line := range strings.Lines(printed) {
		pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.Join(strings.Fields(line), " ")), "…", ".*")
		if !regexp.MustCompile(pattern).MatchString(squeezed) {
			t.Fatalf("the page prints %q, but the output is:\n%s", line, output)
		}
	}
}
