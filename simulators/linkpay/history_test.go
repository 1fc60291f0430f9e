package linkpay_test

import (
	"net/http"
	"strings"
	"testing"
)

func TestAStaleFormUndoesNothing(t *testing.T) {
	w := start(t)
	plan, link := w.Open(portalPages+"/plans/monthly/edit"), w.Open(portalPages+"/links/open01/edit")
	fresh := w.Open(portalPages + "/links/_new/edit?template=open")
	w.edit("/plans/monthly", "price", "49")
	w.edit("/links/open01", "active", "", "fields.customer_name.label", "Payer")
	w.edit("/templates/open", "language", "et")

	w.send(plan, "name", "Gold")
	w.send(link, "name", "Roof", "fields.customer_name.value", "Mari")
	w.send(fresh, "token", "fresh")
	equal(t, "plan", w.get("/plans/monthly").Get("[name,price]").Raw, `["Gold",49]`)
	equal(t, "link", w.get("/links/open01").Get("[name,active,language,fields.customer_name.label]").Raw,
		`["Roof",false,"et","Payer"]`)
	equal(t, "new link", w.get("/links/fresh").Get("language").Str, "et")
}

func TestAPayerGetsTheOfferThatWasShown(t *testing.T) {
	w := start(t)
	form := w.Open("/lp/sub123")
	w.edit("/plans/monthly", "price", "49")
	again := form.Next()
	again.Want(http.StatusConflict)
	contains(t, "the page", again.Find("main").Text(), "has changed")
	equal(t, "subscriptions", w.get("/subscriptions").Get("subscriptions.#").Int(), 0)

	card := again.Next()
	contains(t, "the card page", card.Find(".amount").Text(), "49.00")
	cancelled := card.Press("[data-step=cancel]")
	w.edit("/plans/monthly", "price", "99")
	equal(t, "trying again", cancelled.Press("[data-step=retry]").Find("h1").Text(), "The offer has changed")
}

func TestAPaymentKeepsItsTermsAndItsLink(t *testing.T) {
	w := start(t)
	const link = `{"token": "roof", "template": "open", "terms": "rules"}`
	w.Do(http.MethodPost, portal+"/terms", `{"token": "rules", "title": "Rules", "text": "Pay once."}`)
	w.Do(http.MethodPost, portal+"/links", link).Want(http.StatusCreated)
	w.finish(w.Open("/lp/roof"))
	id := w.get("/payments?link=roof").Get("payments.0.id").Str
	w.Do(http.MethodPatch, portal+"/terms/rules", `{"text": "Pay twice."}`).Want(http.StatusOK)
	contains(t, "terms", w.Open(portalPages+"/payments/"+id).Find("#terms").Text(), "Pay once.")

	question := w.Open(portalPages+"/links/roof/edit").Find("[data-confirm]").AttrOr("data-confirm", "")
	contains(t, "the question", question, "It has 1 payment,")
	w.Do(http.MethodDelete, portal+"/links/roof", nil).Want(http.StatusNoContent)
	contains(t, "the export", string(w.get("/links/roof/payments.csv").Body), id)

	w.Do(http.MethodPost, portal+"/links", link).Want(http.StatusCreated)
	equal(t, "the new link's payments", w.get("/payments?link=roof").Get("payments.#").Int(), 0)
	contains(t, "the old payment's link", w.Open(portalPages+"/payments/"+id).Find("#link").Text(), "roof deleted")
	_, export, _ := strings.Cut(w.Open(portalPages+"/links").Find("#deleted a").AttrOr("href", ""), portal)
	contains(t, "the old export", string(w.get(export).Body), id)
}

func TestALinkWhoseReferenceIsPaidSaysSo(t *testing.T) {
	w := start(t)
	w.set(`"links": {
		"fixed": {"paymentLimit": 5, "fields": {"transaction_amount": {"value": "5"}, "order_reference": {"value": "r"}}},
		"typed": {"fields": {"transaction_amount": {"value": "5"}, "order_reference": {"value": "r", "customerChangeable": true}}}}`)
	w.finish(w.Open("/lp/fixed"))
	contains(t, "the link", w.Open(portalPages+"/links/fixed").Find("#steer").Text(), `"r", which has been paid`)
	contains(t, "the builder", w.Open(portalPages+"/links/w23gd4?order_reference=r").Find("#built").Text(), "turns payers away")

	refused := w.Open("/lp/typed").Next()
	contains(t, "the field", refused.Find("#order_reference-error").Text(), "paid already")
	equal(t, "with another reference", refused.Next("order_reference", "s").Name(), "card")
}
