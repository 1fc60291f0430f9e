package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"paysandbox/internal/api/client"
	demoshop "paysandbox/internal/demo/shop"
	"paysandbox/internal/test/need"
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
	need.FullRun(t)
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
