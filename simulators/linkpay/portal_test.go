package linkpay_test

import (
	"encoding/base64"
	"image/color"
	"image/png"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/boombuler/barcode/qr"

	"paysandbox/internal/test/sandboxtest"
)

const portalPages = "/_sandbox/ui/demo/portals/linkpay"

// edit sends an object's form as it is drawn, after changes in name and value pairs.
func (w world) edit(path string, changes ...string) sandboxtest.Response {
	w.t.Helper()
	return w.send(w.Open(portalPages+path+"/edit"), changes...)
}

// send posts the form of a page that may have been drawn a while ago.
func (w world) send(page *sandboxtest.Page, changes ...string) sandboxtest.Response {
	w.t.Helper()
	values := url.Values{}
	page.Find("input:not([type=checkbox]), input[checked], option[selected]").Each(func(_ int, s *goquery.Selection) {
		values.Add(s.AttrOr("name", s.Parent().AttrOr("name", "")), s.AttrOr("value", ""))
	})
	for i := 0; i < len(changes); i += 2 {
		values.Set(changes[i], changes[i+1])
	}
	action := page.Find("main form").AttrOr("action", "")
	return w.Do(http.MethodPost, "/_sandbox/ui/demo/"+action, values.Encode(), "Content-Type",
		"application/x-www-form-urlencoded", "X-Sandbox-Page", "1")
}

func TestSavingAnUntouchedFormChangesNothing(t *testing.T) {
	w := start(t)
	w.set(`"plans": {"a": {"name": "A", "price": 1.5, "cycleUnit": "week", "cycleLength": 2, "trialLength": 1, "trialUnit": "month", "endDate": "2099-01-01"}},
		"links": {"own": {"template": "subscription", "active": false, "plans": ["monthly", "a"], "expiresAt": "2099-01-01T10:00:00+02:00",
			"fields": {"order_reference": {"enabled": false}, "custom_field_1": {"label": "Size", "value": "XL"}}}}`)
	for _, path := range []string{"/links/w23gd4", "/links/sub123", "/links/own", "/templates/open", "/plans/a"} {
		before := w.get(path).Get("@this").Value()
		contains(t, path, w.edit(path).Get("flash").Str, "Saved")
		equal(t, path, w.get(path).Get("@this").Value(), before)
	}
}

func TestAnEditedLinkStillFollowsItsTemplate(t *testing.T) {
	w := start(t)
	w.edit("/links/open01", "language", "nl", "fields.order_reference.enabled", "", "fields.invoice_number.enabled",
		"true")
	w.edit("/templates/open", "name", "", "language", "et", "fields.customer_name.label", "Payer",
		"fields.customer_email.enabled", "")
	equal(t, "link", w.get("/links/open01").Get(
		"[name,language,fields.customer_name.label,fields.customer_email.enabled,fields.order_reference.enabled,fields.invoice_number.enabled]").Raw,
		`["","nl","Payer",false,false,true]`)
}

func TestBadInputIsBlamedOnItsField(t *testing.T) {
	w := start(t)
	for _, c := range []struct{ path, field, value, blamed, cause string }{
		{"/links/_new", "token", "a b", "token", "letters, digits"},
		{"/links/open01", "paymentLimit", "-1", "paymentLimit", "whole number"},
		{"/links/open01", "buttonLabel", strings.Repeat("x", 201), "buttonLabel", "the most is 200"},
		{"/links/open01", "expiresAt", "paymentLimit", "expiresAt", `not "paymentLimit"`},
		{"/links/open01", "terms", "gone", "terms", "none to choose from"},
		{"/links/open01", "fields.customer_email.value", "mari", "fields.customer_email.value", "e-mail address"},
		{"/links/w23gd4", "fields.transaction_amount.urlChangeable", "", "fields.transaction_amount.enabled",
			"nobody can fill it in"},
		{"/links/sub123", "fields.customer_name.enabled", "", "fields.customer_name.enabled",
			"a subscription link needs “Name”"},
		{"/templates/open", "fields.transaction_amount.enabled", "", "fields.transaction_amount.enabled",
			`would break the link`},
		{"/plans/monthly", "price", "0", "price", "above 0"},
		{"/plans/monthly", "billingDay", "32", "billingDay", "from 1 to 31"},
	} {
		answer := w.edit(c.path, c.field, c.value)
		equal(t, "field blamed for "+c.field, answer.Get("faults.0.field").Str, c.blamed)
		contains(t, c.field, strings.ToLower(answer.Get("faults.0.error").Str), strings.ToLower(c.cause))
	}
}

func TestTheQRCodeHoldsTheSignedLink(t *testing.T) {
	w := start(t)
	source := w.Open(portalPages+"/links/open01?order_reference=%C3%B5+1").Find("#built img").AttrOr("src", "")
	encoded := strings.NewReader(strings.TrimPrefix(source, "data:image/png;base64,"))
	picture, err := png.Decode(base64.NewDecoder(base64.StdEncoding, encoded))
	if err != nil {
		t.Fatal(err)
	}
	want, _ := qr.Encode(w.URL+signed("linkpay_token=open01&order_reference=%C3%B5%201"), qr.M, qr.Unicode)
	const margin = 4
	side := want.Bounds().Dx()
	scale := picture.Bounds().Dx() / (side + 2*margin)
	for i := range side * side {
		x, y := i%side, i/side
		if color.GrayModel.Convert(picture.At((x+margin)*scale, (y+margin)*scale)) != color.GrayModel.Convert(want.At(x, y)) {
			t.Fatalf("module %d,%d differs", x, y)
		}
	}

	long := url.QueryEscape(strings.Repeat("õ", 300))
	page := w.Open(portalPages + "/links/w23gd4?custom_field_1=" + long + "&custom_field_2=" + long)
	contains(t, "the builder", page.Find("#built").Text(), "too long for a QR code")
	contains(t, "the link", page.Find("#url").Text(), "&hmac=")
}

func TestAFormNamesAllItsFaults(t *testing.T) {
	w := start(t)
	answer := w.edit("/plans/_new", "price", "1,500", "billingDay", "32", "endDate", "1/2/2027", "token", "monthly")
	equal(t, "faults", answer.Get("faults.#.field").Raw, `["name","price","endDate","token","billingDay"]`)
	w.edit("/links/open01", "expiresAt", "31.12.2099 18:00", "fields.transaction_amount.value", "1 499,95")
	equal(t, "link", w.get("/links/open01").Get("[expiresAt,fields.transaction_amount.value]").Raw,
		`["2099-12-31T18:00:00Z","1499.95"]`)
}

func TestSearchFindsWhatTheListShows(t *testing.T) {
	w := start(t)
	id, _ := w.begin("open01", object{"transaction_amount": 1500, "customer_name": "Jüri Õun", "customer_email": "j@example.com"})
	for text, want := range map[string]int{
		"€1,500.00": 1, "1 500,00": 1, "õun JÜRI": 1, "j@example.com": 1, id[3:12]: 1, id[3:7]: 0, "01": 0, "customer": 0,
	} {
		equal(t, text, w.Open(portalPages+"?q="+url.QueryEscape(text)).Find("tbody tr").Length(), want)
	}
}
