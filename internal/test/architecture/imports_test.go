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
	const (
		above       = `simulators/.*|internal/(server|demo|demoshop|harness|killmatrix)(/.*)?`
		testSupport = `paytest|internal/(sandboxtest|browsertest|traffic|signature/vectortest)`
	)
	// Each rule covers indirect imports too. $1 is what from has captured.
	rules := []struct{ why, from, exempt, forbidden, except string }{
		// So a new package counts as shared until it is named above.
		{why: "shared parts know no provider", from: `internal/.*|fixtures`, exempt: above + `|internal/sandboxtest`, forbidden: above},
		{why: "simulators stand alone", from: `(simulators/[^/]+)(/.*)?`, forbidden: above, except: `$1(/.*)?`},
		{
			why:  "the server, which users' tests import, brings no demo, suite or browser with it",
			from: `internal/server|paytest`, forbidden: above + `|internal/chromium`, except: `simulators/.*|internal/server`,
		},
		{why: "the demo shop shares no code with the sandbox", from: `internal/demoshop(/.*)?`, forbidden: `.*`, except: `internal/demoshop(/.*)?`},
		{
			why:  "the harness uses only the control API and the pages, and never knows its shop",
			from: `internal/harness(/.*)?`, forbidden: above + `|internal/(engine|gateway|store|wire)`, except: `internal/harness(/.*)?`,
		},
		{why: "test support stays out of the programs", from: `cmd/.*`, forbidden: testSupport},
	}
	whole := func(pattern string) *regexp.Regexp { return regexp.MustCompile(`^paysandbox/(?:` + pattern + `)$`) }
	for _, rule := range rules {
		from, exempt, forbidden, covered := whole(rule.from), whole(rule.exempt), whole(rule.forbidden), 0
		for line := range strings.Lines(string(out)) {
			paths := strings.Fields(line)
			if !from.MatchString(paths[0]) || exempt.MatchString(paths[0]) {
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
