package lacent_test

import (
	"encoding/json"
	"maps"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"paysandbox/internal/test/sandboxtest"
)

func (s *shop) checkout(changes ...any) (id string, first *sandboxtest.Page) {
	s.t.Helper()
	created := s.call(post, online, s.request(changes...)).Want(http.StatusOK)
	return created.Get("paymentRequestId").Str, s.Open(created.Get("redirectUrl").Str)
}

func location(p *sandboxtest.Page) string { return p.Want(http.StatusSeeOther).Header.Get("Location") }

// readReturn verifies a return over all its parameters but the ones named.
func (s *shop) readReturn(address string, unsigned ...string) (query url.Values, verifies bool) {
	s.t.Helper()
	u, err := url.Parse(address)
	if err != nil {
		s.t.Fatal(err)
	}
	query = u.Query()
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(query)) {
		if name != "shaSign" && !slices.Contains(unsigned, name) {
			pairs = append(pairs, name+"="+query.Get(name))
		}
	}
	return query, query.Get("shaSign") == s.hash(strings.Join(pairs, ";"))
}

func TestReturnAndNotificationLeaveTogether(t *testing.T) {
	s := newShop(t)
	for decision, cents := range map[string]int{"Accepted": 578_95, "Rejected": 1050_00, "Pending": 1150_00} {
		s.run(decision, func(s *shop) {
			id, login := s.checkout("requestedPaymentAmount", cents, "merchantRequestReference", "a+b &õ;#")
			income := login.Next()
			last := income.Next()
			same(s.t, []string{login.Name(), income.Name(), last.Name(),
				last.Find("[data-decision]").AttrOr("data-decision", "")},
				[]string{"login", "income", "decision", decision})
			s.wantDecision(id, "InProgress")

			query, verifies := s.readReturn(location(last.Next()))
			want := url.Values{"nonce": query["nonce"], "timestamp": query["timestamp"], "shaSign": query["shaSign"]}
			for name, value := range gjson.ParseBytes(s.merchant.Next().Body).Map() {
				want.Set(name, value.String())
			}
			same(s.t, []any{query, verifies, query.Has("errorCode"), query.Has("additionalData"),
				query.Get("merchantRequestReference")},
				[]any{want, true, decision == "Rejected", decision == "Rejected", "a+b &õ;#"})

			// A double click goes back again, and an old page changes nothing.
			again, _ := s.readReturn(location(last.Next()))
			same(s.t, []string{again.Get("decision"), login.Next().Name(), income.Next().Name()},
				[]string{decision, "result", "result"})
			s.wantDecision(id, decision, decision)
		})
	}
}

func TestTheShopsOwnParameters(t *testing.T) {
	s := newShop(t)
	_, page := s.checkout("routing.callbackUrl", "http://shop.test/back?order=a%26b+c&Zone=1#top")
	last := page.Next().Next()
	address := location(last.Next())
	_, verifies := s.readReturn(address)
	if !verifies || !strings.HasPrefix(address, "http://shop.test/back?order=a%26b+c&Zone=1&") || !strings.HasSuffix(address, "#top") {
		t.Errorf("the return is %s, and verifies: %v", address, verifies)
	}

	s.set(`"signCallbackQuery": false`)
	_, verifies = s.readReturn(location(last.Next()), "order", "Zone")
	same(t, verifies, true)
}

func TestCancelling(t *testing.T) {
	s := newShop(t)
	for steps := range 3 {
		id, page := s.checkout()
		for range steps {
			page = page.Next()
		}
		same(t, location(page.Press("[data-step=cancel]")), s.merchant.URL+"/cancel?o=1")
		s.wantDecision(id, "Cancelled", "Cancelled")
	}

	id, page := s.checkout()
	page.Next().Next().Next()
	query, _ := s.readReturn(location(page.Press("[data-step=cancel]")))
	same(t, query.Get("decision"), "Accepted")
	s.wantDecision(id, "Accepted", "Accepted")
}

func TestThePendingPageCanEndIt(t *testing.T) {
	s := newShop(t)
	for button, want := range map[string]string{"accept": "Accepted", "decline": "Rejected", "cancel": "Cancelled"} {
		id := s.create("requestedPaymentAmount", 1150_00)
		s.Open(s.Act(id, "complete").Checkout).Press("[value=" + button + "]")
		s.wantDecision(id, want, "Pending", want)
	}
}

func TestFormsKeepWhatWasTypedButNoPassword(t *testing.T) {
	s := newShop(t)
	id, login := s.checkout()
	register := login.Press("[value=to-register]")
	same(t, []string{register.Name(), register.Find("#last_name").AttrOr("value", "")}, []string{"register", "van Voorbeeld"})
	refused := register.Next("first_name", "Noor", "email", " ", "password", "typed-password")
	same(t, []any{refused.Status, refused.Find("[aria-invalid]").AttrOr("name", ""),
		refused.Find("#first_name").AttrOr("value", "")},
		[]any{http.StatusUnprocessableEntity, "email", "Noor"})

	income := refused.Press("[value=to-login]").Next("password", "typed-password")
	contains(t, income.Next("monthly_income", "-5").Find("#monthly_income-error").Text(), "an amount in euros")
	same(t, income.Next("monthly_income", "2.800,50", "monthly_loans", "€ 0").Name(), "decision")
	if seen := string(refused.Body) + text(s.Payment(id)); strings.Contains(seen, "typed-password") {
		t.Error("the password was kept")
	}
}

func TestPagesShowTextAsText(t *testing.T) {
	s := newShop(t)
	const markup = `"><script>alert(1)</script>%s`
	_, page := s.checkout("merchantRequestReference", markup, "merchant.merchantName", markup, "lines.0.description",
		markup, "applicant.emailAddress", markup)
	same(t, page.Find("body script").Length(), 0)
	same(t, strings.Count(page.Find("body").Text(), markup), 3)
	same(t, page.Find("#email").AttrOr("value", ""), markup)
	s.Open("/checkout/lacent/" + s.paid(100)).Want(http.StatusNotFound)
}

func TestPagesSpeakTheAccountsLanguage(t *testing.T) {
	s := newShop(t)
	var keys [][]string
	for language, title := range map[string]string{"et": "Sinu tulud ja kulud", "nl": "Je inkomsten en lasten"} {
		s.set(`"language": "` + language + `"`)
		_, page := s.checkout()
		page = page.Next()
		same(t, []string{page.Find("html").AttrOr("lang", ""), page.Find("h1").Text()}, []string{language, title})

		var messages map[string]string
		data, err := os.ReadFile("messages/" + language + ".json")
		if err != nil || json.Unmarshal(data, &messages) != nil {
			t.Fatalf("the messages in %s cannot be read: %v", language, err)
		}
		keys = append(keys, slices.Sorted(maps.Keys(messages)))
	}
	same(t, keys[0], keys[1])
}
