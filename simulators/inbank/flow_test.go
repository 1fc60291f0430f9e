package inbank_test

import (
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"paysandbox/internal/api/model"
)

func TestBandEdges(t *testing.T) {
	s := newShop(t)
	for amount, want := range map[string]string{
		"0": "granted", "500": "granted", "500.01": "pending", "1000.99": "pending",
		"1001": "declined", "1100": "declined", "1100.01": "pending", "1425.99": "pending", "1426": "granted",
		"99999": "granted",
	} {
		s.run(amount, func(s *shop) { same(s.t, s.Act(s.create(priced(amount)), "complete").State, want) })
	}

	// The gross total decides: 830 net is in no band, and 1004.30 gross is declined.
	id := s.create(`{"rental_application_data":{"assets":[{"model_id":"` + anyPrice + `","net_price":800},{"category_code":"add_on","net_price":"30"}]}}`)
	declined := s.Act(id, "complete")
	same(t, []any{declined.Amount, declined.State, declined.Details["amountSource"]}, []any{int64(100430), "declined", "net"})

	s.Patch(`{"inbank":{"bands":[{"from":0,"outcome":"decline"}]}}`)
	same(t, s.Act(s.create(), "complete").State, "declined")
}

func TestReviewAndPresets(t *testing.T) {
	s := newShop(t)
	id := s.create(priced("700"))
	same(t, s.Act(id, "complete").Actions, []string{"accept", "decline", "cancel", "expire"})
	s.wantStates(id, "pending", "")
	s.Act(id, "accept")
	s.wantStates(id, "granted", "signed", "granted")

	id = s.create(priced("1050"))
	s.Rule(model.Rule{Kind: model.RulePreset, Payment: id, Outcome: "accept"})
	same(t, s.Act(id, "complete").State, "granted")
}

func TestEachStateAllowsOnlyItsActions(t *testing.T) {
	s := newShop(t)
	id := s.create()
	for _, step := range []struct{ action, state, allowed string }{
		{"complete", "granted", "cancel expire identify"},
		{"identify", "granted", "cancel expire identify approve"},
		{"approve", "completed", "terminate"},
		{"terminate", "completed", ""},
	} {
		detail := s.Act(id, step.action)
		same(t, []string{detail.State, strings.Join(detail.Actions, " ")}, []string{step.state, step.allowed})
		s.Do(post, "/_sandbox/v1/payments/"+id+"/actions/decline", nil).Want(http.StatusConflict)
		s.Do(post, "/_sandbox/v1/payments/"+id+"/actions/mistyped", nil).Want(http.StatusNotFound)
	}
}

func TestRentalByGuide304(t *testing.T) {
	s := newShop(t)
	id := s.create(`{"rental_application_data":{"assets":[
		{"type":"CATEGORY_BASED","category_code":"add_on","model_name":"Case","net_price":20},
		{"type":"MODEL_BASED","model_id":"` + anyPrice + `","net_price":1300}]}}`)
	hasMembers(t, s.session(id).Body, `{"status":"pending","total_amount":"1597.2","credit_contract_uuid":null,"credit_application_uuid":null}`)
	s.Act(id, "complete")
	s.wantStates(id, "granted", "signed", "granted")

	contract := s.contract(id)
	approval := v2 + "/contracts/" + contract + "/merchant_approval"
	list := s.call(get, v3+"/contracts/"+contract+"?contractTermsDetails=true", nil).Want(http.StatusOK)
	same(t, list.Get("contractTermsDetails.assets.#.identifierTypes").Raw, `[[],["IMEI","SERIAL_NUMBER"]]`)
	identifiers := func(asset string) string {
		return v3 + "/rental/assets/" + list.Get("contractTermsDetails.assets."+asset+".uuid").String() + "/identifiers"
	}

	// Approval needs both of the hero's identifiers. The add-on's do not count.
	s.call(patch, identifiers("0"), bothIdentifiers).Want(http.StatusOK)
	s.call(patch, identifiers("1"), `[{"identifierType":"IMEI","identifier":"1"}]`).Want(http.StatusOK)
	blank := s.call(patch, identifiers("1"), `[{"identifierType":"SERIAL_NUMBER","identifier":"S"},{"identifierType":"IMEI","identifier":" "}]`)
	hasMembers(t, blank.Want(http.StatusBadRequest).Body, `{"errorCode":"CONSTRAINTS_VIOLATED_GENERAL"}`)
	early := s.call(post, approval, nil).Want(http.StatusUnprocessableEntity)
	hasMembers(t, early.Body, `{"message":["can_not_approve"]}`)
	same(t, early.Hint(), "send the hero device's SERIAL_NUMBER before the approval")

	s.call(patch, identifiers("1"), bothIdentifiers).Want(http.StatusOK)
	s.call(post, approval, nil).Want(http.StatusNoContent)
	s.wantStates(id, "completed", "activated", "granted", "completed")
	s.wantJSON(s.call(get, v2+"/contracts/"+contract, "[]"), http.StatusOK, `{"status":"activated","terminated_at":null}`)
	s.call(post, approval, nil).Want(http.StatusUnprocessableEntity)
	s.wantJSON(s.call(post, v2+"/contracts/"+contract+"/cancel", nil), http.StatusUnprocessableEntity,
		`{"message":["can_not_cancel"]}`)

	s.Act(id, "terminate")
	s.wantStates(id, "completed", "terminated", "granted", "completed")
}

func TestRentalByGuide401(t *testing.T) {
	s := newShop(t)
	created := s.call(post, v3+"/pos-sessions", `{"productCode":"example_code","currency":"EUR","locale":"et-ET",
		"purchase":{"purchaseReference":"v3","items":[{"itemReference":"x","amount":12345678901234567890}]},
		"partnerUrls":{"returnUrl":"http://shop.test/r","cancelUrl":"http://shop.test/c","callbackUrl":"`+s.merchant.URL+`"},
		"rentalApplicationData":{"period":36,"assets":[{"type":"MODEL_BASED","modelId":"`+laptop+`","netPrice":1500}]}}`).Want(http.StatusCreated)
	id := created.Get("uuid").String()
	same(t, created.Get("redirectUrl").String()+created.Hint(), s.URL+"/checkout/inbank/"+id)
	s.Act(id, "complete")

	session := s.call(get, v3+"/pos-sessions/"+id, nil).Want(http.StatusOK)
	hasMembers(t, session.Body, `{"status":"granted","totalAmount":1815,"productCode":"example_code"}`)
	same(t, s.session(id).Get("purchase.items").Raw, `[{"amount":12345678901234567890,"item_reference":"x"}]`)

	contract := "/contracts/" + session.Get("creditContractUuid").String()
	s.wantJSON(s.call(get, v3+contract, nil), http.StatusOK,
		`{"status":"signed","processStatus":"waiting_for_partners_confirmation"}`)
	s.wantJSON(s.call(post, rental+contract+"/activation", nil), http.StatusUnprocessableEntity,
		`{"errorCode":"CAN_NOT_APPROVE"}`)
	s.call(patch, rental+contract+"/asset-identifiers",
		`{"assetIdentifiers":[{"identifier":"S","identifierType":"SERIAL_NUMBER"}]}`).Want(http.StatusOK)
	s.call(post, rental+contract+"/activation", nil).Want(http.StatusNoContent)
	s.wantStates(id, "completed", "activated", "granted", "completed")
}

func TestHirePurchase(t *testing.T) {
	s := newShop(t)
	id := s.create(credit("hire_purchase"))
	s.Act(id, "complete")
	s.wantStates(id, "completed", "activated", "completed")
	wrapped := s.call(get, v2+"/contracts/"+s.contract(id), nil).Want(http.StatusOK)
	same(t, wrapped.Get("contract.status").String(), "activated")
	s.call(post, v3+"/contracts/"+s.contract(id)+"/merchant-approval", nil).Want(http.StatusUnprocessableEntity)

	id = s.create(credit("hire_purchase_approval"))
	s.Act(id, "complete")
	s.call(post, rental+"/contracts/"+s.contract(id)+"/activation", nil).Want(http.StatusNotFound)
	var approvals atomic.Int32
	var racing sync.WaitGroup
	approval := v3 + "/contracts/" + s.contract(id) + "/merchant-approval"
	for range 8 {
		racing.Go(func() {
			resp, _ := s.Try(post, approval, nil, "Authorization", "Bearer "+apiKey)
			if resp.Status == http.StatusNoContent {
				approvals.Add(1)
			}
		})
	}
	racing.Wait()
	same(t, approvals.Load(), 1)
	s.wantStates(id, "completed", "activated", "granted", "completed")

	id = s.create(credit("hire_purchase_approval"))
	s.Act(id, "complete")
	s.call(post, v3+"/contracts/"+s.contract(id)+"/cancel", nil).Want(http.StatusNoContent)
	s.wantStates(id, "cancelled", "cancelled", "granted", "cancelled")
}

func TestPayNextMonthJoinsACustomersContract(t *testing.T) {
	s := newShop(t)
	buy := func(identityCode string, actions ...string) string {
		id := s.create(credit("pay_next_month"),
			`{"customer_data":{"identity_code":"`+identityCode+`","first_name":"A","last_name":"B"}}`)
		s.Act(id, actions...)
		return id
	}
	first, second, stranger := buy("1", "complete"), buy("1", "complete"), buy("2", "complete")
	s.wantStates(second, "completed", "activated", "completed")
	if s.contract(second) != s.contract(first) || s.contract(stranger) == s.contract(first) {
		t.Errorf("contracts: first %s, second %s, a stranger's %s", s.contract(first), s.contract(second), s.contract(stranger))
	}
	s.wantStates(buy("1", "decline"), "declined", "", "declined")
	s.wantStates(buy("1", "cancel"), "cancelled", "", "cancelled")
	s.wantStates(first, "completed", "activated", "completed")

	s.Act(first, "terminate")
	portal := s.Open("/_sandbox/ui/demo/portals/inbank/sessions/" + second).Find("#steer").Text()
	same(t, strings.Contains(portal, "has been terminated"), true)
	same(t, s.Open(s.Payment(second).Checkout).Find("h1").Text(), "The contract has ended")
	if s.contract(buy("1", "complete")) == s.contract(first) {
		t.Error("a purchase joined a terminated contract")
	}
}

func TestHeldActivation(t *testing.T) {
	s := newShop(t)
	approved := func() (id string, release func()) {
		id = s.create()
		release = s.Rule(model.Rule{Kind: model.RuleHold, Payment: id, Target: "activation"})
		s.Act(id, "complete", "identify", "approve")
		s.Advance("30d") // an approved contract no longer expires
		s.wantStates(id, "granted", "signed", "granted")
		return id, release
	}

	id, release := approved()
	release()
	s.Do(get, "/_sandbox/v1/payments/"+id+"/wait?state=completed&timeout=1m", nil).Want(http.StatusOK)
	s.wantStates(id, "completed", "activated", "granted", "completed")

	id, release = approved()
	s.call(post, v2+"/contracts/"+s.contract(id)+"/cancel", nil).Want(http.StatusNoContent)
	release()
	s.Advance("1h")
	s.wantStates(id, "cancelled", "cancelled", "granted", "cancelled")
}

func TestExpiry(t *testing.T) {
	s := newShop(t)
	s.Advance("100d") // valid_until still counts from the real time
	soon := s.create(`{"valid_until":"` + time.Now().Add(2*time.Hour).Format(time.RFC3339) + `"}`)
	pending, granted, paid := s.create(), s.create(), s.create()
	s.Act(granted, "complete")
	unsigned, offer := s.checkout()
	offer.Next().Next()
	s.Act(paid, "complete", "identify", "approve")

	s.Advance("1h")
	s.wantStates(soon, "pending", "")
	s.Advance("6d22h")
	s.wantStates(soon, "expired", "")
	s.wantStates(pending, "pending", "")
	s.Advance("1h")
	s.wantStates(pending, "expired", "")
	s.wantStates(unsigned, "expired", "cancelled", "expired")
	s.wantStates(granted, "cancelled", "cancelled", "granted", "cancelled")
	s.wantStates(paid, "completed", "activated", "granted", "completed")

	born := s.call(post, v2+"/pos_sessions", s.request(`{"valid_until":"2025-02-17T11:10:00+02:00","user_ip":"192.128.00.01"}`))
	s.wantJSON(born, http.StatusCreated, `{"status":"expired"}`)
	same(t, born.Hint(), "warning: valid_until is in the past, so the session is born expired")
}
