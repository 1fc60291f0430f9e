// Package architecture has no code. Its tests hold the direction of imports
// that docs/architecture.md describes.
package architecture

import (
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"
)

// allowedImports says which groups of the project each group may import. A
// package belongs to the group with the longest name that its path starts
// with, leaving out "internal/". It may always import its own group.
func allowedImports() map[string][]string {
	sandboxParts := []string{"sim", "api", "lib"}
	simulatorParts := []string{"sim", "api", "lib", "fixtures"}
	programParts := []string{"sandbox", "sandbox/*", "conformance", "demo", "demo/shop", "sim", "api", "lib"}
	everything := append([]string{"test"}, programParts...)
	return map[string][]string{
		"lib":          nil,
		"features":     nil,
		"fixtures":     nil,
		"examples":     nil,
		"api":          {"lib"},
		"sim":          {"api", "lib"},
		"simulators/*": simulatorParts,
		"sandbox/*":    append([]string{"sandbox/*"}, sandboxParts...),
		"sandbox":      append([]string{"sandbox/*", "simulators/*"}, sandboxParts...),
		// The suite sees only the outside of the sandbox, and never knows its shop.
		"conformance": {"api", "lib", "features"},
		// The demo shop shares no code, so that a signing mistake cannot cancel itself out.
		"demo/shop": nil,
		"demo":      append([]string{"demo/shop", "sandbox", "sandbox/*"}, sandboxParts...),
		"paytest":   {"sandbox", "api"},
		"cmd":       programParts,
		"test":      everything,
		"dev":       everything,
		"bench":     everything,
	}
}

// groupOf returns a package's row of the table, and the folder that the row stands for.
func groupOf(importPath string) (row, folder string) {
	folder = strings.TrimPrefix(strings.TrimPrefix(importPath, "paysandbox/"), "internal/")
	for ; folder != "."; folder = path.Dir(folder) {
		for _, row := range []string{folder, path.Dir(folder) + "/*"} {
			if _, listed := allowedImports()[row]; listed {
				return row, folder
			}
		}
	}
	return "", ""
}

func goList(t *testing.T, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "go", append([]string{"list"}, args...)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	return string(out)
}

func TestImportsPointOneWay(t *testing.T) {
	for line := range strings.Lines(goList(t, "-f", `{{.ImportPath}} {{join .Imports " "}}`, "paysandbox/...")) {
		paths := strings.Fields(line)
		importer, imports := paths[0], paths[1:]
		// Reading the folder makes go test forget its cached result when a file there changes.
		if _, err := os.ReadDir("../../../" + strings.TrimPrefix(importer, "paysandbox/")); err != nil {
			t.Fatal(err)
		}
		row, folder := groupOf(importer)
		if row == "" {
			t.Errorf("%s belongs to no group", importer)
		}
		for _, imported := range imports {
			importedRow, importedFolder := groupOf(imported)
			if !strings.HasPrefix(imported, "paysandbox/") || importedFolder == folder {
				continue
			}
			if !slices.Contains(allowedImports()[row], importedRow) {
				t.Errorf("%s imports %s, but %s may only import %q", importer, imported, row, allowedImports()[row])
			}
		}
	}
}

func TestUsersTestsDoNotBuildABrowserDriver(t *testing.T) {
	if strings.Contains(goList(t, "-deps", "paysandbox/paytest"), "chromedp") {
		t.Error("paytest depends on chromedp")
	}
}

func TestTheProductHasNoDatabaseDriver(t *testing.T) {
	dependencies := goList(t, "-deps", "paysandbox/cmd/...", "paysandbox/paytest")
	for _, driver := range []string{"pgx/v5/stdlib", "pgx/v5/pgconn", "go-sql-driver/mysql", "redigo"} {
		if strings.Contains(dependencies, driver) {
			t.Errorf("the programs or paytest depend on %s, which is only for the test shop", driver)
		}
	}
}

// The driver must not come to know Gherkin, nor waiting to know orders.
func TestTheHarnessIsInLayers(t *testing.T) {
	const harness = "paysandbox/internal/conformance/"
	upwards := []string{"result", "httpclient", "shopper", "shop", "wait", "driver", "steps", "providers", "catalog", "blame", "runner"}
	for i, layer := range upwards {
		dependencies := strings.Fields(goList(t, "-deps", harness+layer))
		for _, above := range upwards[i+1:] {
			if slices.Contains(dependencies, harness+above) {
				t.Errorf("%s depends on %s, which is above it", layer, above)
			}
		}
	}
}
