package linkpay_test

import (
	"bytes"
	"encoding/csv"
	"net/http"
	"slices"
	"testing"
)

func TestPortalObjects(t *testing.T) {
	w := start(t)
	post := func(path, body string) string {
		return w.Do(http.MethodPost, portal+path, body).Want(http.StatusCreated).Get("token").String()
	}
	post("/terms", `{"token": "tos", "title": "Terms", "text": "Pay on time."}`)
	post("/templates", `{"token": "fee", "terms": "tos", "fields": {"transaction_amount": {"value": "7.50", "label": "Fee"}}}`)
	token := post("/links",
		`{"template": "fee", "paymentLimit": 1, "fields": {"transaction_amount": {"urlChangeable": true}}}`)
	w.Do(http.MethodPatch, portal+"/templates/fee", `{"language": "nl"}`).Want(http.StatusOK)
	w.finish(w.Open(w.get("/links/" + token).Get("url").String()))
	link := w.get("/links/" + token)
	equal(t, "the link", link.Get("[language,terms,used,fields.transaction_amount.label,fields.transaction_amount.urlChangeable]").Raw, `["nl","tos",1,"Fee",true]`)
	contains(t, "closed", link.Get("closed").String(), "limit of 1")
	equal(t, "its payment", w.get("/payments?link="+token).Get("payments.#.details.formAttributes").Raw,
		`[[{"name":"transaction_amount","label":"Fee","value":"7.50","required":true}]]`)
	for kind, want := range map[string]int64{"links": 4, "templates": 4, "plans": 1, "terms": 1} {
		equal(t, kind, w.get("/"+kind).Get(kind+".#").Int(), want)
	}

	const plan = `{"name": "P", "price": 1, "cycleUnit": "month", `
	for _, c := range []struct {
		method, path, body string
		status             int
		want               string
	}{
		{"POST", "/plans", plan + `"billingDay": 32}`, 400, "from 1 to 31"},
		{"POST", "/plans", plan + `"breakoffDay": 20}`, 400, "needs calendarSync"},
		{"POST", "/plans", plan + `"trialLength": 3}`, 400, "trialUnit"},
		{"POST", "/plans", plan + `"cycleLength": -1}`, 400, "cycleLength"},
		{"POST", "/plans", plan + `"endDate": "2030-02-30"}`, 400, "endDate"},
		{"POST", "/plans", plan + `"processingAccount": "USD"}`, 400, "EUR1, EUR3D1"},
		{"POST", "/plans", `{"name": "P", "price": 0, "cycleUnit": "day"}`, 400, "price"},
		{"POST", "/links", `{}`, 400, "needs fields.transaction_amount"},
		{"POST", "/links", `null`, 400, "must be an object"},
		{"POST", "/links", `{"plans": ["monthly"]}`, 400, "needs fields.customer_name"},
		{"POST", "/links", `{"template": "open", "plans": ["monthly"]}`, 400, "amount from the plan"},
		{"POST", "/links", `{"fields": {"transaction_amount": {}}}`, 400, "nobody can fill it in"},
		{"POST", "/links", `{"fields": {"transaction_amount": {"value": "1.234"}}}`, 400, "two decimals"},
		{"POST", "/links", `{"fields": {"amount": {}}}`, 400, "transaction_amount"},
		{"POST", "/links", `{"template": "open", "limit": 1}`, 400, "limit"},
		{"POST", "/links", `{"template": "open", "token": "a/b"}`, 400, "a token must be"},
		{"POST", "/links", `{"template": "open", "token": "open01"}`, 409, "already"},
		{"PATCH", "/links/nosuch", `{}`, 404, "no link"},
		{"DELETE", "/terms/tos", "", 409, "in use"},
		{"DELETE", "/links/w23gd4", "", 409, "comes with the account"},
		{"DELETE", "/plans/monthly", "", 409, "comes with the account"},
		{"GET", "/links?acount=x", "", 400, "unknown query parameter"},
		{"POST", "/links/w23gd4/sign", `{"values": {"transaction_amount": 1, "colour": "red"}}`, 400, "no such field"},
		{"POST", "/links/w23gd4/payments", `{}`, 400, "needs a value"},
		{"POST", "/resolve", `{"url": "http://127.0.0.1/other"}`, 400, "must be a link"},
	} {
		contains(t, c.path+" "+c.body, w.Do(c.method, portal+c.path, c.body).Want(c.status).Get("detail").String(),
			c.want)
	}
	for _, path := range []string{"/links/" + token, "/templates/fee", "/terms/tos"} {
		w.Do(http.MethodDelete, portal+path, nil).Want(http.StatusNoContent)
		w.Do(http.MethodGet, portal+path, nil).Want(http.StatusNotFound)
	}
}

func TestAFixedValueCanBeRepeatedButNotChanged(t *testing.T) {
	w := start(t)
	w.set(`"links": {"ticket": {"fields": {"transaction_amount": {"value": "7.50"}}}}`)
	w.begin("ticket", object{"transaction_amount": "7.50"})
	w.Do(http.MethodPost, portal+"/links/ticket/payments",
		`{"values": {"transaction_amount": "0.01"}}`).Want(http.StatusBadRequest)
}

func TestANewAccountHasLinksOfItsOwn(t *testing.T) {
	w := start(t)
	account := w.Do(http.MethodPost, "/_sandbox/v1/accounts", `{"name": "ci"}`).Want(http.StatusCreated)
	token := account.Get("linkpay.standardLinks.invoice").String()
	const values = `{"values": {"transaction_amount": "8.20", "customer_name": "Jüri & Co"}}`
	w.Do(http.MethodPost, portal+"/links/"+token+"/sign", values).Want(http.StatusNotFound)
	link := w.Do(http.MethodPost, portal+"/links/"+token+"/sign?account=ci",
		values).Want(http.StatusOK).Get("url").String()
	query := "customer_name=J%C3%BCri%20%26%20Co&linkpay_token=" + token + "&transaction_amount=8.20"
	equal(t, "the link", link, w.URL+"/lp?"+query+"&hmac="+signatureOf(account.Get("linkpay.apiSecret").String(), query))
	w.Open(signed(query)).Want(http.StatusBadRequest)
	w.Do(http.MethodPost, portal+"/links?account=ci", `{"token": "open01", "template": "open"}`).Want(http.StatusConflict)

	resolve := func(url, fields string) string {
		return w.Do(http.MethodPost, portal+"/resolve", object{"url": url}).Want(http.StatusOK).Get(fields).Raw
	}
	equal(t, "a signed link", resolve(link, "[account,amount,amountChangeable,values.customer_name,cause]"),
		`["ci",820,false,"Jüri & Co"]`)
	equal(t, "a plain link", resolve("/prefix/lp/open01", "[account,link,amountChangeable]"), `["demo","open01",true]`)
	equal(t, "a bad link", resolve(signed(query), "cause"), `"authentication"`)
	_, id := w.finish(w.Open(link))
	equal(t, "a receipt", resolve(w.Payment(id).Checkout, "[account,payment]"), `["ci","`+id+`"]`)
	equal(t, "the other account's payments", w.get("/payments").Get("payments.#").Int(), 0)
}

func TestListsArePaged(t *testing.T) {
	w := start(t)
	for _, email := range []string{"a@example.com", "b@example.com", "A@example.com"} {
		_, id := w.begin("sub123", object{"customer_name": "N", "customer_email": email})
		w.Act(id, "accept")
	}
	for _, c := range []struct {
		path, values string
		want         []string
	}{
		{"/payments", "payments.#.details.customerEmail", []string{"A@example.com", "b@example.com", "a@example.com"}},
		{"/subscriptions", "subscriptions.#.details.customerEmail",
			[]string{"A@example.com", "b@example.com", "a@example.com"}},
		{"/outbox", "messages.#.to", []string{"A@example.com", "b@example.com", "a@example.com"}},
		{"/customers", "customers.#.email", []string{"A@example.com", "b@example.com"}},
	} {
		var got []string
		for cursor := ""; got == nil || cursor != ""; {
			page := w.get(c.path + "?limit=1&cursor=" + cursor)
			got = append(got, page.Get(c.values+"|0").String())
			cursor = page.Get("next").String()
		}
		if c.path == "/customers" {
			slices.Sort(got)
		}
		equal(t, c.path, got, c.want)
	}
	customer := w.get("/subscriptions").Get("subscriptions.0.details.customer").String()
	equal(t, "one customer's subscriptions", w.get("/subscriptions?customer="+customer).Get("subscriptions.#").Int(), 2)
}

func TestExportKeepsTextAsText(t *testing.T) {
	w := start(t)
	cells := [][2]string{
		{`Jüri "O'Näidis", & Co; Ltd`, `Jüri "O'Näidis", & Co; Ltd`}, {"=1+1", "'=1+1"}, {"+372", "'+372"}, {"-2", "'-2"},
		{"@SUM(A1)", "'@SUM(A1)"}, {"\t=1", "'\t'=1"}, {" =1", "' =1"}, {"a;=1+1;", "a;'=1+1;"}, {"a,=1+1,", "a,'=1+1,"},
		{"0012345678901234567", `="0012345678901234567"`}, {"1e5", `="1e5"`}, {"1001", "1001"}, {"a\rb", "a\rb"},
	}
	for _, cell := range slices.Backward(cells) {
		w.begin("open01", object{"transaction_amount": 5, "customer_name": cell[0]})
	}
	w.begin("w23gd4", object{"transaction_amount": 5})
	for name, separator := range map[string]rune{"comma": ',', "semicolon": ';'} {
		body, marked := bytes.CutPrefix(w.get("/links/open01/payments.csv?separator="+name).Body, []byte("\uFEFF"))
		reader := csv.NewReader(bytes.NewReader(body))
		reader.Comma = separator
		rows, err := reader.ReadAll()
		if err != nil || !marked || len(rows) != len(cells)+1 {
			t.Fatalf("%d rows, byte-order mark %v, %v", len(rows), marked, err)
		}
		equal(t, "an amount", rows[1][slices.Index(rows[0], "amount")], map[rune]string{',': "5.00", ';': "5,00"}[separator])
		for i, cell := range cells {
			equal(t, "a name", rows[i+1][slices.Index(rows[0], "customer_name")], cell[1])
		}
	}
}
