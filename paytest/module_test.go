package paytest_test

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"paysandbox/internal/test/need"
	_ "paysandbox/paytest" // so that a change to it makes go test run this again
)

func TestFromAnotherModule(t *testing.T) {
	need.FullRun(t)
	module := t.TempDir()
	root, rootErr := filepath.Abs("..")
	ours, modErr := os.ReadFile("../go.mod")
	sums, sumErr := os.ReadFile("../go.sum")
	// With our requirements, as go mod tidy would leave them, it needs no network.
	theirs := strings.Replace(string(ours), "module paysandbox", "module example.test/shop", 1) +
		fmt.Sprintf("\nrequire paysandbox v0.0.0\n\nreplace paysandbox => %q\n", root)
	err := cmp.Or(rootErr, modErr, sumErr,
		os.CopyFS(module, os.DirFS("testdata/shop")),
		os.WriteFile(filepath.Join(module, "go.mod"), []byte(theirs), 0o600),
		os.WriteFile(filepath.Join(module, "go.sum"), sums, 0o600))
	if err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), "go", "test", "-v", "-vet=off")
	command.Dir, command.Env = module, append(os.Environ(), "GOWORK=off")
	out, _ := command.CombinedOutput() // one of its tests is meant to fail
	for _, want := range []string{
		"--- PASS: TestPaying ", "--- PASS: TestPayingByLink", "--- PASS: TestPayingAFixedPrice", "--- PASS: TestExpiring",
		"--- FAIL: TestBrokenShop", "shop_test.go:", "has acknowledged no callback", "attempt 2: the shop answered 404",
	} {
		if !strings.Contains(string(out), want) {
			t.Fatalf("the output lacks %q:\n%s", want, out)
		}
	}
	if strings.Count(string(out), "--- FAIL") != 1 {
		t.Errorf("only one test is meant to fail:\n%s", out)
	}
}
