package sandbox_test

import (
	"net/http"
	"strings"
	"testing"

	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/sandboxtest"
)

const portals = "/_sandbox/ui/demo/portals/"

func TestPortalsAreGuardedLikeTheDashboard(t *testing.T) {
	t.Parallel()
	bearer := []string{"Authorization", "Bearer " + sharedToken}
	var knocks []knock
	for name, portal := range sandboxtest.BySimulator(t, map[string]struct{ pages, form string }{
		"inbank":  {"inbank", "/sessions/x/approve"},
		"lacent":  {"lacent/service", "/service/health"},
		"linkpay": {"linkpay/settings linkpay/links/w23gd4", "/links/open01/edit"},
	}) {
		for page := range strings.FieldsSeq(portal.pages) {
			knocks = append(knocks,
				knock{"GET " + portals + page, nil, 401, "needs its token"},
				knock{"GET " + portals + page, bearer, 200, "simulat"},
			)
		}
		form := name + portal.form
		knocks = append(knocks,
			knock{"POST " + portals + form, nil, 401, "needs its token"},
			knock{"POST " + portals + form, append(bearer, "Sec-Fetch-Site", "cross-site"), 403, "another origin"},
		)
	}
	knockOn(t, launch(t, sandbox.Config{Token: sharedToken}).URL(), knocks)
}

func TestAPortalKeepsToItsAccountAndProvider(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t)
	s.Do(http.MethodPost, "/_sandbox/v1/accounts", `{"name": "other"}`).Want(http.StatusCreated)
	begun := s.Do(http.MethodPost, "/_sandbox/v1/linkpay/links/sub123/payments", `{"values": {"customer_name": "M", "customer_email": "m@example.com"}}`)
	payment, subscription := begun.Get("id").Str, begun.Get("details.subscription").Str
	s.Act(payment, "complete")
	const other = "/_sandbox/ui/other/portals/linkpay"
	knockOn(t, s.URL, []knock{
		{"GET " + portals + "linkpay/payments/" + payment, nil, 200, "sub123"},
		{"GET " + other, nil, 200, "No payments yet"},
		{"GET " + other + "/outbox", nil, 200, "No mail yet"},
		{"GET " + other + "/payments/" + payment, nil, 404, ""},
		{"GET " + other + "/links/sub123", nil, 404, "has no link"},
		{"POST " + other + "/subscriptions/" + subscription + "/cancel", nil, 404, ""},
		{"POST " + other + "/subscriptions/" + subscription + "/next-charge?fail=true", nil, 404, ""},
		{"POST " + portals + "inbank/sessions/" + subscription + "/cancel", nil, 404, ""},
		{"POST " + portals + "linkpay/subscriptions/" + subscription + "/cancel", nil, 303, ""},
		{"POST " + portals + "linkpay/subscriptions/" + subscription + "/cancel", nil, 409, "not possible now"},
	})
}
