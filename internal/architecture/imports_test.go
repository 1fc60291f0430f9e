// Package architecture has no code. Its test holds the direction of imports
// that docs/architecture.md describes.
package architecture

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

func TestImportsPointOneWay(t *testing.T) {
	list := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "paysandbox/...")
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	// Each rule covers indirect imports too. $1 is what from has captured.
	rules := []struct{ why, from, forbidden, except string }{
		{
			"shared parts know no provider",
			`internal/(engine|gateway|control|courier|store|openapi|page|wire|model|money|machine|requestlog|signature|simulator|dashboard)(/.*)?`,
			`simulators/.*|internal/(server|demo|demoshop|harness)(/.*)?`, ``,
		},
		{"simulators stand alone", `(simulators/[^/]+)(/.*)?`, `simulators/.*|internal/(server|demo|demoshop|harness)(/.*)?`, `$1(/.*)?`},
		{"the demo shop shares no code with the sandbox", `internal/demoshop(/.*)?`, `.*`, `internal/demoshop(/.*)?`},
		{
			"the harness uses only the control API and the pages, and never knows its shop",
			`internal/harness(/.*)?`, `simulators/.*|internal/(server|engine|gateway|store|wire|demo|demoshop)(/.*)?`, ``,
		},
		{"test support stays out of the programs", `cmd/.*`, `internal/(sandboxtest|browsertest)`, ``},
	}
	whole := func(pattern string) *regexp.Regexp { return regexp.MustCompile(`^paysandbox/(?:` + pattern + `)$`) }
	for _, rule := range rules {
		from, forbidden, covered := whole(rule.from), whole(rule.forbidden), 0
		for line := range strings.Lines(string(out)) {
			paths := strings.Fields(line)
			if !from.MatchString(paths[0]) {
				continue
			}
			covered++
			// Reading the folder makes go test forget its cached result when a file there changes.
			if _, err := os.ReadDir("../../" + strings.TrimPrefix(paths[0], "paysandbox/")); err != nil {
				t.Fatal(err)
			}
			except := whole(from.ReplaceAllString(paths[0], rule.except))
			for _, imported := range paths[1:] {
				if forbidden.MatchString(imported) && !except.MatchString(imported) {
					t.Errorf("%s imports %s, but %s", paths[0], imported, rule.why)
				}
			}
		}
		if covered == 0 {
			t.Errorf("no package is covered by the rule that %s", rule.why)
		}
	}
}
