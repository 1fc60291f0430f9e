package linkpay_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/PuerkitoBio/goquery"
)

func TestBadLinksNameTheCause(t *testing.T) {
	w := start(t)
	w.set(`"links": {"off": {"template": "open", "active": false}, "old": {"template": "open", "expiresAt": "2020-01-01", "language": "et"}}`)
	const good = "linkpay_token=w23gd4&transaction_amount=5"
	cases := []struct {
		url         string
		status      int
		cause, hint string
	}{
		{strings.Replace(signed(good), "=5", "=4", 1), 400, "authentication",
			"exactly as it is sent: linkpay_token=w23gd4&transaction_amount=4"},
		{"/lp?" + good + "&hmac=", 400, "authentication", "does not match"},
		{signed(good) + "&order_reference=x", 400, "authentication", "does not match"},
		{signed(good) + "&hmac=00", 400, "authentication", "does not match"},
		{"/lp?" + good, 404, "authentication", "no hmac parameter"},
		{"/lp", 404, "invalid", "no linkpay_token"},
		{signed("linkpay_token=nosuch"), 404, "not-found", `"nosuch"`},
		{"/lp/w23gd4", 400, "invalid", "needs a value for transaction_amount"},
		{invoice("a", "5,00"), 400, "invalid", `transaction_amount is "5,00"`},
		{invoice("a", "-5"), 400, "invalid", "above zero"},
		{invoice("a", "0.00"), 400, "invalid", "above zero"},
		{invoice("a", "19.990000001"), 400, "invalid", "two decimals"},
		{invoice("100%", "5"), 400, "invalid", "%25"},
		{invoice(strings.Repeat("x", 2001), "5"), 400, "invalid", "too long"},
		{"/lp/off", 410, "state", "deactivated"},
		{"/lp/old", 410, "state", "expired at 2020-01-02T00:00:00Z"},
	}
	for _, c := range cases {
		p := w.Open(c.url)
		contains(t, "the hint", p.Want(c.status).Hint(), c.hint)
		equal(t, "the page has "+c.hint, strings.Contains(p.Find("main[data-page=problem]").Text(), c.hint), c.cause != "state")
		w.Do(http.MethodPost, c.url, "transaction_amount=5", "Content-Type",
			"application/x-www-form-urlencoded").Want(c.status)
	}
	equal(t, "the title", w.Open("/lp/old").Find("h1").Text(), "See link ei ole enam aktiivne")
	equal(t, "the valid signature is shown",
		strings.Contains(string(w.Open("/lp?"+good+"&hmac=0").Body), signatureOf(secret, good)), false)
	equal(t, "payments", w.get("/payments").Get("payments.#").Int(), 0)

	w.Open(signed(good))
	log := w.Do(http.MethodGet, "/_sandbox/v1/requests", nil).Get("requests").Array()
	for i, c := range cases {
		equal(t, "the log for "+c.url, log[i].Get("role").String()+" "+log[i].Get("cause").String(), "link "+c.cause)
	}
	last := log[len(log)-1]
	equal(t, "a good opening",
		[]string{last.Get("account").String(), last.Get("cause").String(),
			last.Get("exchange.request.signed").String()}, []string{"demo", "", good})
}

func TestWhatTheGuideDoesNotForbidOnlyWarns(t *testing.T) {
	w := start(t)
	w.set(`"links": {"w23gd4": {"fields": {"customer_email": {"customerChangeable": false}}}}`)
	const query = "linkpay_token=w23gd4&transaction_amount=5"
	for _, c := range []struct{ link, warning, field, value string }{
		{signed("token=w23gd4&transaction_amount=5&name=Ester&email=e%40example.com"), "", "customer_name", "Ester"},
		{invoice("zeros", "5.500"), "was read as 5.50", "amount", "5.50"},
		{invoice("J%FCri", "5"), "not UTF-8", "order_reference", "J\uFFFDri"},
		{invoice(strings.Repeat("x", 321), "5"), "too long", "order_reference", strings.Repeat("x", 321)},
		{signed(query + "&customer_email=mari"), "e-mail address", "customer_email", "mari"},
		{strings.Replace(signed(query), "?", "?hmac=00&", 1), "more than once", "amount", "5.00"},
	} {
		page := w.Open(c.link)
		contains(t, "the hint", page.Want(http.StatusOK).Hint(), c.warning)
		equal(t, "there is a warning", page.Hint() != "", c.warning != "")
		w.finish(page)
		equal(t, c.field, w.formOf(w.shop.Next()).Get(c.field), c.value)
	}
	equal(t, "who got a receipt", w.get("/outbox").Get("messages.#.to").Raw, `["e@example.com"]`)
}

func TestFieldSwitchesAndTerms(t *testing.T) {
	w := start(t)
	w.set(`"terms": {"tos": {"title": "House rules", "text": "<b>Be kind</b>"}}, "links": {"fair": {"terms": "tos", "language": "nl", "fields": {
		"transaction_amount": {"value": 12.5}, "invoice_number": {"urlChangeable": true, "value": "preset"},
		"custom_field_1": {"label": "Seat", "required": true, "customerChangeable": true},
		"custom_field_2": {"enabled": false, "customerChangeable": true, "value": "hidden"}}}}`)
	p := w.Open(signed("linkpay_token=fair&transaction_amount=1&invoice_number=%3Cscript%3E"))
	contains(t, "the hint", p.Hint(), "transaction_amount was ignored: it is not URL-changeable")
	equal(t, "the page", []string{p.Find("html").AttrOr("lang", ""), p.Find(".amount").Text(), p.Find("dd").Text(),
		p.Find(".terms p").Text()},
		[]string{"nl", "€\u00a012,50", "<script>", "<b>Be kind</b>"})

	refused := p.Next("terms", "", "custom_field_1", " ")
	refused.Want(http.StatusUnprocessableEntity)
	equal(t, "errors", refused.Find(".error").Length(), 2)

	w.finish(p.Next("transaction_amount", "0.01", "invoice_number", "mine", "custom_field_1", "7A", "custom_field_2",
		"x"))
	form := w.formOf(w.shop.Next())
	equal(t, "the values",
		[]string{form.Get("amount"), form.Get("invoice_number"), form.Get("custom_field_1"),
			form.Get("custom_field_2"), form.Get("order_reference")},
		[]string{"12.50", "<script>", "7A", "", "fair/" + form.Get("linkpay_reference")})

	w.set(`"urlChangeableFields": false, "subscriptions": false`)
	p = w.Open(signed("linkpay_token=fair&invoice_number=other"))
	contains(t, "the hint", p.Hint(), "urlChangeableFields is off")
	equal(t, "the invoice number", p.Find("dd").Text(), "preset")
	contains(t, "the hint", w.Open("/lp/sub123").Want(http.StatusGone).Hint(), "linkpay.subscriptions is off")

	ambiguous := w.Open("/lp/open01").Next("transaction_amount", "1,000")
	ambiguous.Want(http.StatusUnprocessableEntity)
	contains(t, "the error", ambiguous.Find(".error").Text(), "two ways")
	_, id := w.finish(w.Open("/lp/open01").Next("transaction_amount", "8,2"))
	equal(t, "an amount with a comma", w.Payment(id).Amount, 820)
}

func TestPayersWhoRaceDoNotPassTheLimit(t *testing.T) {
	w := start(t)
	w.set(`"links": {"seats": {"template": "open", "paymentLimit": 2}}`)
	for link, want := range map[string]int64{"/lp/seats": 2, invoice("one-order", "5"): 1} {
		var payers sync.WaitGroup
		release := make(chan struct{})
		for range 6 {
			action, form := w.Open(link).Next().Next().Form("[data-step=next]")
			payers.Go(func() {
				<-release
				_, err := w.Try(http.MethodPost, action, form.Encode(), "Content-Type",
					"application/x-www-form-urlencoded")
				if err != nil {
					t.Error(err)
				}
			})
		}
		close(release)
		payers.Wait()
		latest := w.get("/payments?limit=6")
		equal(t, "settled", latest.Get(`payments.#(state=="settled")#|#`).Int(), want)
		equal(t, "failed, and not sent to the processor",
			latest.Get(`payments.#(state=="failed")#|#(details.stan=="")#|#`).Int(), 6-want)
	}
	contains(t, "the hint", w.Open("/lp/seats").Want(http.StatusGone).Hint(), "limit of 2")
	w.Open(invoice("one-order", "5")).Want(http.StatusConflict)
	w.set(`"uniqueOrderReference": false`)
	w.Open(invoice("one-order", "5")).Want(http.StatusOK)
}

func TestALinkExpiresOnTheSandboxClock(t *testing.T) {
	w := start(t)
	w.set(`"links": {"brief": {"template": "open", "expiresAt": %q}}`, time.Now().Add(24*time.Hour).Format(time.RFC3339))
	receipt, id := w.finish(w.Open("/lp/brief"))
	w.Advance("25h")
	w.Open("/lp/brief").Want(http.StatusGone)
	w.Do(http.MethodDelete, portal+"/links/brief", nil).Want(http.StatusNoContent)
	equal(t, "the receipt, which outlasts its link", w.Open(w.Payment(id).Checkout).Find("main").Text(),
		receipt.Find("main").Text())
}

func TestPagesWorkBehindAPathPrefix(t *testing.T) {
	w := start(t)
	target, _ := url.Parse(w.URL)
	proxy := httptest.NewServer(http.StripPrefix("/behind", httputil.NewSingleHostReverseProxy(target)))
	defer proxy.Close()
	visit := func(method, address, form string) (*url.URL, *goquery.Document) {
		req, _ := http.NewRequestWithContext(t.Context(), method, address, io.NopCloser(strings.NewReader(form)))
		req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		resp, err := proxy.Client().Do(req)
		if err != nil {
			t.Fatal(err)
		}
		defer resp.Body.Close()
		doc, err := goquery.NewDocumentFromReader(resp.Body)
		if err != nil || resp.StatusCode != http.StatusOK {
			t.Fatalf("%s: %s, %v", resp.Request.URL, resp.Status, err)
		}
		return resp.Request.URL, doc
	}
	for _, link := range []string{"/lp/sub123", signed("linkpay_token=sub123")} {
		at, doc := visit(http.MethodPost, proxy.URL+"/behind"+link,
			"plan=monthly&customer_name=M&customer_email=m%40example.com")
		for _, form := range []string{"step=cancel", "step=retry", "step=card&number=4000000000009011&expiry=12/35&cvc=123&holder=M"} {
			at, doc = visit(http.MethodPost, at.String(), form)
		}
		manage, _ := at.Parse(doc.Find("[data-step=manage]").AttrOr("href", ""))
		_, doc = visit(http.MethodGet, manage.String(), "")
		equal(t, "the page", doc.Find("main").AttrOr("data-page", ""), "subscription")
	}
}
