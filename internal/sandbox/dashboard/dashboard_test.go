package dashboard_test

import (
	"bytes"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/PuerkitoBio/goquery"
	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sandbox/dashboard"
	"paysandbox/internal/test/traffic"
)

func TestFirstRequestsWorkAsShown(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	account, err := r.Client.CreateAccount(t.Context(), model.Account{Name: "other"})
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{"/", "/_sandbox/ui/other/"} {
		cards := r.page(path).Find(".connect")
		if providers := len(account.Sections) - 1; cards.Length() != providers { // all but "callbacks"
			t.Errorf("%s welcomes to %d providers of %d", path, cards.Length(), providers)
		}
		for _, card := range cards.EachIter() {
			for range 2 {
				command := card.Find(".first pre").Text()
				answer := paste(t, command)
				if !strings.HasPrefix(answer, "HTTP/1.1 20") || strings.Contains(answer, "Unable") {
					t.Errorf("%s\nwas answered\n%s", command, answer)
				}
			}
		}
		// A LinkPay link becomes a payment only when somebody begins to pay.
		if got, want := len(texts(r.page(path).Find("tbody tr"))), 2*(cards.Length()-1); got != want {
			t.Errorf("%s lists %d payments after the first requests, want %d", path, got, want)
		}
	}
}

func TestCommandsRepeatMessages(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	id := r.create(`it's $(not) "code"`, 1500)
	r.Act(id, "complete")
	first := r.merchant.Next()
	r.Settle(id)
	commands := texts(r.page(base + "payments/" + id).Find(".curl pre"))
	paste(t, commands[len(commands)-1])
	if again := r.merchant.Next(); !bytes.Equal(again.Body, first.Body) || again.URL != first.URL {
		t.Errorf("the callback was %+v, and its repeat %+v", first, again)
	}

	// Lacent's calls need a new nonce and signature too.
	paste(t, r.page(base+"connect").Find("#connect-lacent pre").Text())
	for _, command := range texts(r.page(base + "requests/all").Find(".curl pre")) {
		if answer := paste(t, command); !strings.HasPrefix(answer, "HTTP/1.1 20") {
			t.Errorf("%s\nwas answered\n%s", command, answer)
		}
	}
	want := []string{`it's $(not) "code"`, "first-order", "first-order", `it's $(not) "code"`}
	if diff := cmp.Diff(want, texts(r.page("/").Find("tbody a"))); diff != "" {
		t.Error(diff)
	}
}

func TestSearchFindsAContractButNoInternalKey(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	contract := r.Act(r.create("signed", 77), "accept").Details["contract"]
	for query, want := range map[any]int{contract: 1, "contract": 0} {
		if got := r.page(fmt.Sprint("/?q=", query)).Find("tbody tr").Length(); got != want {
			t.Errorf("%s finds %d payments, want %d", query, got, want)
		}
	}
}

func TestSearchAndPages(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	oldest := r.create("Õun <&> 1", 77)
	r.Act(oldest, "decline")
	for i := range 300 {
		r.create(fmt.Sprintf("bulk-%03d", i), 100)
	}
	for _, query := range []string{"q=õUN+<%26>", "q=" + oldest[4:16], "q=77.00", "state=declined", "provider=inbank&state=declined&q=un"} {
		if got := texts(r.page("/?" + query).Find("tbody a")); !slices.Equal(got, []string{"Õun <&> 1"}) {
			t.Errorf("%s finds %q", query, got)
		}
	}
	for _, query := range []string{"q=demo", "q=bulk&state=declined", "provider=lacent"} {
		if page := r.page("/?" + query); page.Find("tbody tr, #older").Length() > 0 || page.Find(".empty").Length() != 1 {
			t.Errorf("%s finds %q", query, texts(page.Find("tbody a")))
		}
	}
	var seen []string
	for link, more := "payments?q=BULK", true; more; {
		page := r.page(base + link)
		seen = append(seen, texts(page.Find("tbody a"))...)
		link, more = page.Find("#older").Attr("href")
	}
	slices.Reverse(seen)
	if len(slices.Compact(seen)) != 300 || !slices.IsSorted(seen) {
		t.Errorf("paging gave %d payments: %q", len(seen), seen)
	}
}

func TestPagesShowInputAsTextAndLinkRelatively(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	const markup = `"'></pre></title></text><b id=planted>`
	id := r.create(markup, 1500)
	r.Act(id, "complete")
	r.Rule(model.Rule{Kind: model.RuleHold, Provider: "inbank", Reference: markup})
	r.Do(http.MethodPost, sessions, markup+"\r\xff", "Authorization", bearer, "X-Note", markup)
	for _, path := range []string{"payments", "payments/" + id, "requests", "requests/all", "controls"} {
		page := r.page(base + path)
		if page.Find("#planted").Length() > 0 || !strings.Contains(page.Find("main").Text(), markup) {
			t.Errorf("%s does not show the input as text", path)
		}
		page.Find("[href], [src], [action]").Each(func(_ int, s *goquery.Selection) {
			link := s.AttrOr("href", s.AttrOr("src", s.AttrOr("action", "")))
			if strings.HasPrefix(link, "/") || strings.Contains(link, "://") {
				t.Errorf("%s has the absolute link %s", path, link)
			}
		})
	}
	if got := r.page(base + "requests").Find(".body pre").First().Text(); got != markup+`\x0d\xff` {
		t.Errorf("the body is shown as %q", got)
	}
	policy := r.Do(http.MethodGet, "/", nil).Header.Get("Content-Security-Policy")
	if !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
		t.Errorf("the policy is %q", policy)
	}
}

func TestLargeMessageIsDrawnOnRequest(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	body := strings.Repeat("x", 100_000)
	r.Do(http.MethodPost, sessions, body, "Authorization", bearer)
	page := r.page(base + "requests")
	link, _, _ := strings.Cut(page.Find(".message a").AttrOr("href", ""), "#")
	if strings.Contains(page.Text(), body) || r.page(base+link).Find(".body pre").First().Text() != body {
		t.Errorf("the body should be behind the link %q, and only there", link)
	}
}

func TestWrongAddressesExplainThemselves(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	id := r.create("mine", 1500)
	r.Do(http.MethodPost, "/_sandbox/v1/accounts", `{"name": "other"}`).Want(http.StatusCreated)
	for path, want := range map[string]string{
		base + "payments/nothing":           "no payment",
		"/_sandbox/ui/nobody/payments":      "no account",
		"/_sandbox/ui/other/payments/" + id: "belongs to the account demo",
	} {
		if got := r.pageWith(http.StatusNotFound, path).Find(".notice").Text(); !strings.Contains(got, want) {
			t.Errorf("%s says %q, want %q", path, got, want)
		}
	}
	if got := r.page("/_sandbox/ui/other/").Find(".notice a").Text(); got != "demo" {
		t.Errorf("an empty account points to %q", got)
	}
}

func TestFormsWorkWithoutScript(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	id := r.create("plain", 1500)
	press := func() (int, string) {
		answer := r.Do(http.MethodPost, base+"payments/"+id+"/act", "do=decline",
			"Content-Type", "application/x-www-form-urlencoded", "Referer", r.URL+base+"payments/"+id)
		return answer.Status, answer.Header.Get("Location")
	}
	status, next := press()
	if status != http.StatusSeeOther || next != "../../../../.."+base+"payments/"+id || r.Payment(id).State != "declined" {
		t.Errorf("declining gave %d to %q, and the state %s", status, next, r.Payment(id).State)
	}
	if status, _ := press(); status != http.StatusConflict {
		t.Errorf("declining again gave %d", status)
	}
}

func TestCallbackStandsBeforeTheCallsItCaused(t *testing.T) {
	at := func(seq uint64, kind string, millis int, took float64) model.Event {
		return model.Event{Seq: seq, Kind: kind, At: time.UnixMilli(int64(millis)), Exchange: &model.Exchange{Millis: took}}
	}
	var got []uint64
	for _, e := range dashboard.InOrder([]model.Event{
		at(1, model.EventTransition, 0, 0), at(2, model.EventRequest, 3, 1), at(3, model.EventTransition, 3, 0),
		at(4, model.EventCallback, 5, 4), at(5, model.EventRequest, 7, 1), at(6, model.EventCallback, 8, 2),
	}) {
		got = append(got, e.Seq)
	}
	if want := []uint64{1, 4, 2, 3, 6, 5}; !slices.Equal(got, want) {
		t.Errorf("the order is %v, want %v", got, want)
	}
}

func TestACommandRepeatsAnEveryPayCallWithANewNonce(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	id, err := traffic.NewShop(r.URL, r.merchant.URL).CreateOneOff(t.Context(), "EUR1", `it's $(not) "code"`)
	if err != nil {
		t.Fatal(err)
	}
	command := r.page(base + "payments/" + id).Find(".curl pre").First().Text()
	answer := paste(t, command)
	if !strings.HasPrefix(answer, "HTTP/1.1 201") || !strings.Contains(answer, `it's $(not) \"code\"`) {
		t.Errorf("%s\nwas answered\n%s", command, answer)
	}
}
