package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"paysandbox/internal/api/client"
	demoshop "paysandbox/internal/demo/shop"
	"paysandbox/internal/test/sandboxtest"
)

const ownFeature = `Feature: Our own rules
  @id:ours @must @lacent
  Scenario: Three at once
    Given an order
    When the shopper has paid, but the callback is held
    And 3 copies of the callback arrive at the same instant
    Then the order is fulfilled exactly once
`

func TestTheFileInThisFolderConfiguresARun(t *testing.T) {
	sandbox := sandboxtest.Start(t)
	t.Setenv("SHOP", startShop(t, demoshop.Config{SandboxURL: sandbox.URL, Lacent: demoshop.LacentConfig{Secret: "the shop's own"}}))
	t.Chdir(filepath.Dir(writeFile(t, "ours.feature", ownFeature)))
	file := `shop: {url: "${SHOP}"}
sandbox: {url: "` + sandbox.URL + `"}
account: {lacent: {secret: "the shop's own"}}
amounts: {lacent: 61.05}
run: {features: ours.feature}
`
	if err := os.WriteFile("conformance.yaml", []byte(file), 0o600); err != nil {
		t.Fatal(err)
	}
	wantSuccess(t, "Three at once", "list")
	wantSuccess(t, "passed       lacent/ours", "run", "--scenario", "ours")
	list, err := sandbox.Client.Payments(t.Context(), client.PaymentQuery{})
	if err != nil || len(list.Payments) == 0 || list.Payments[0].Amount != 6105 {
		t.Errorf("want payments of 61.05; got %+v, %v", list, err)
	}
	if code, output := invoke(t.Context(), "run", "--sandbox", os.Getenv("SHOP")); code != 2 || !strings.Contains(output, "no sandbox at") {
		t.Errorf("a flag must beat the file; got %d:\n%s", code, output)
	}
}

func TestAUsersOwnScenarioCanFail(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		ownFeature: "FAILED lacent/ours",
		strings.Replace(ownFeature, "is fulfilled exactly once", "become paid", 1): `ours.feature:7: there is no step "the order become paid" for lacent; the nearest is "the order becomes {paid|failed}"`,
	} {
		code, output := invoke(t.Context(), "run", "--demo", "--bug", "no-dedupe", "--features", writeFile(t, "ours.feature", text), "--scenario", "ours")
		if code == 0 || !strings.Contains(output, want) {
			t.Errorf("want %q; got %d:\n%s", want, code, output)
		}
	}
}

func TestInitWritesAFileThatIsRead(t *testing.T) {
	t.Chdir(t.TempDir())
	wantSuccess(t, "conformance check", "init")
	wantSuccess(t, "inbank/paid", "list", "--config", "conformance.yaml")
}

func TestEveryHelpHasAnExampleThatParses(t *testing.T) {
	t.Parallel()
	commands := []string{""}
	for _, node := range newParser(t.Context(), nil, nil, nil).Model.Children {
		commands = append(commands, node.Name)
	}
	for _, command := range commands {
		code, help := invoke(t.Context(), strings.Fields(command+" --help")...)
		_, example, _ := strings.Cut(help, "Example")
		_, example, found := strings.Cut(example, "conformance ")
		example, _, _ = strings.Cut(example, "\n\n")
		example, _, _ = strings.Cut(example, ")")
		if _, err := newParser(t.Context(), nil, nil, nil).Parse(strings.Fields(example)); code != 0 || !found || err != nil {
			t.Errorf("%v, in:\n%s", err, help)
		}
	}
}

func TestCompletion(t *testing.T) {
	t.Parallel()
	wantSuccess(t, "complete -o default -F _conformance conformance", "completion", "bash")
	wantSuccess(t, "check\n", "completion", "bash", "--line=conformance ch")
	wantSuccess(t, "--browser\n", "completion", "bash", "--line=conformance run --br")
}

func TestAFlagSetsLinkPaysCallbackStyle(t *testing.T) {
	t.Parallel()
	args := []string{"run", "--demo", "--scenario", "linkpay/paid", "--scenario", "linkpay/extra-field", "--linkpay-callback-style"}
	wantSuccess(t, "callback style is reference", append(args, "reference")...)
	if code, output := invoke(t.Context(), append(args, "sha1")...); code != 2 || !strings.Contains(output, "form-sha256") {
		t.Errorf("exit code %d, want 2 and the valid styles:\n%s", code, output)
	}
}
