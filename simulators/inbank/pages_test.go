package inbank_test

import (
	"net/http"
	"testing"

	"paysandbox/internal/test/sandboxtest"
)

func (s *shop) checkout(patches ...string) (id string, page *sandboxtest.Page) {
	id = s.create(patches...)
	return id, s.Open("/checkout/inbank/" + id)
}

func TestPagesFromOfferToReturn(t *testing.T) {
	s := newShop(t)
	const hostile = `"><script>alert(1)</script> õ+`
	id, offer := s.checkout(`{"purchase":{"purchase_reference":"\"><script>alert(1)</script> õ+"},
		"customer_data":{"identity_code":"1","first_name":"<b>Jüri","last_name":"O'Näidis"}}`)
	same(t, offer.Find("dd").First().Text(), hostile)

	applicant := offer.Next()
	same(t, applicant.Find("#first_name").AttrOr("value", ""), "<b>Jüri")
	incomplete := applicant.Next("email", " ", "mobile", "555")
	incomplete.Want(http.StatusUnprocessableEntity)
	same(t, incomplete.Find("[role=alert]").AttrOr("id", ""), "email-error")
	same(t, incomplete.Find("#mobile").AttrOr("value", ""), "555")

	signing := applicant.Next().Next()
	s.wantStates(id, "pending", "unsigned")
	result := signing.Next()
	// The buttons of earlier pages change nothing.
	for _, page := range []*sandboxtest.Page{signing.Next(), offer.Next(), offer.Press("[data-step=cancel]")} {
		same(t, page.Name(), "result")
	}
	s.wantStates(id, "granted", "signed", "granted")

	s.Act(id, "identify", "approve")
	action, form := result.Press("[data-step=return]").Form("[data-step=return]")
	same(t, action, s.merchant.URL+"/return?o=1")
	same(t, verifies(form), true)
	s.merchant.Next()
	same(t, form.Get("message"), messageOf(s.merchant.Next()).Raw)
	contains(t, form.Get("message"), `"completed"`)
}

func TestPagesThatEndUnpaid(t *testing.T) {
	s := newShop(t)
	id, page := s.checkout()
	left := page.Next().Next().Press("[data-step=cancel]")
	same(t, left.Want(http.StatusSeeOther).Header.Get("Location"), s.merchant.URL+"/cancel")
	s.wantStates(id, "cancelled", "cancelled", "cancelled")

	id, page = s.checkout(priced("1050"))
	action, _ := page.Next().Next().Press("[data-step=return]").Form("[data-step=return]")
	same(t, action, s.merchant.URL+"/return?o=1")
	s.wantStates(id, "declined", "", "declined")

	id, page = s.checkout(priced("700"))
	review := page.Next().Next()
	same(t, review.Name()+" "+review.Press("[value=accept]").Name(), "review decision")
	s.Act(id, "expire")
	same(t, review.Press("[value=decline]").Find("h1").Text(), "This offer has expired")
	s.wantStates(id, "expired", "cancelled", "expired")

	_, page = s.checkout(`{"partner_urls":null}`)
	same(t, page.Press("[data-step=cancel]").Find("[data-step]").Length(), 0)
	same(t, s.Open("/checkout/inbank/nothing").Want(http.StatusNotFound).Header.Get("Content-Type"), "text/html; charset=utf-8")
}

func TestPagesFollowTheLocale(t *testing.T) {
	s := newShop(t)
	for locale, want := range map[string]string{
		"et-ET": "et Jätka 1\u00a0500,00\u00a0€", "nl_NL": "nl Doorgaan €\u00a01.500,00", "lv-LV": "en Continue €1,500.00",
	} {
		_, page := s.checkout(`{"locale":"` + locale + `"}`)
		language := page.Find("html").AttrOr("lang", "")
		same(t, language+" "+page.Find("[data-step=next]").Text()+" "+page.Find("dd strong").Text(), want)
	}
}
