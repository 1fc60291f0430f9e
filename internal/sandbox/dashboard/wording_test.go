package dashboard_test

import (
	"net/http"
	"strings"
	"testing"

	"paysandbox/internal/api/model"
	"paysandbox/internal/test/sandboxtest"
)

func TestCallbackButtonsSayWhatHappened(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	id := r.create("held", 1500)
	page := base + "payments/" + id
	r.Rule(model.Rule{Kind: model.RuleHold, Provider: "inbank", Reference: "another"})
	r.Rule(model.Rule{Kind: model.RuleHold, Provider: "inbank", Reference: "held"})
	r.Rule(model.Rule{Kind: model.RuleHold, Payment: id})
	r.Act(id, "complete")

	r.says(r.press(page+"/callbacks/1", "copy=fresh"), "Sent again")
	r.says(r.page(page).Find("#callback-1").Text(), "A copy was sent: 200 OK. The original is held")
	release := func(form string) string { return r.press(base+r.page(page).Find(form).AttrOr("action", ""), "") }
	r.says(release("#holding"), "another hold on callbacks still applies")
	r.says(release("#rules .item"), "Released.")

	r.merchant = sandboxtest.NewMerchant(t, func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	r.says(r.press(base+"payments/"+r.create("down", 1500)+"/forge", "signature=missing"), "No answer came from the shop")
}

func TestARefusedSignatureIsRepeatedAsSent(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	first := r.page(base + "connect").Find("#connect-lacent pre").Text()
	r.says(paste(t, strings.Replace(first, "-hmac ", "-hmac wrong", 1)), "HTTP/1.1 403")
	page := r.page(base + "requests")
	r.says(page.Find("h4").Text(), "The string that the signature should cover")
	r.says(paste(t, page.Find(".as-sent pre").Text()), "HTTP/1.1 403")
	r.says(paste(t, page.Find(".curl pre").Text()), "HTTP/1.1 20")
}

func TestAResetTouchesOnlyItsAccount(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.Do(http.MethodPost, "/_sandbox/v1/accounts", `{"name": "other"}`).Want(http.StatusCreated)
	r.Do(http.MethodGet, "/partner/v2/ping", nil)
	r.press("/_sandbox/ui/other/reset", "")
	for account, want := range map[string]int{"demo": 1, "other": 0} {
		if got := r.page("/_sandbox/ui/" + account + "/requests").Find(".entry").Length(); got != want {
			t.Errorf("%s has %d rejected requests, want %d", account, got, want)
		}
	}
}
