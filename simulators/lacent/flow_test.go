package lacent_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"paysandbox/internal/api/model"
)

func TestBands(t *testing.T) {
	s := newShop(t)
	s.set(`"pendingTime": "1h"`)
	for cents, decisions := range map[int][]string{
		1: {"Accepted"}, 1000_99: {"Accepted"}, 1001_00: {"Rejected"}, 1100_00: {"Rejected"},
		1100_01: {"Pending", "Accepted"}, 1200_00: {"Pending", "Accepted"},
		1200_01: {"Pending", "Rejected"}, 1300_00: {"Pending", "Rejected"}, 1300_01: {"Accepted"},
	} {
		s.run(fmt.Sprint(cents), func(s *shop) {
			id, last := s.create("requestedPaymentAmount", cents), decisions[len(decisions)-1]
			s.wantDecision(id, "InProgress")
			s.Act(id, "complete")
			s.Advance("55m")
			s.wantDecision(id, decisions[0], decisions[0])
			s.Advance("5m")
			s.wantDecision(id, last, decisions...)

			sold := s.call(post, offline, s.tillRequest("requestedPaymentAmount", cents)).Want(http.StatusOK)
			same(s.t, sold.Get("decision").Str, last)
			s.wantDecision(sold.Get("paymentRequestId").Str, last)
		})
	}
	stranger := s.call(post, offline, s.tillRequest("customerBarcodeToken", "UNKNOWN-1")).Want(http.StatusOK)
	same(t, stranger.Get("[decision,errorCode]").Raw, `["Rejected","UNKNOWN_BARCODE"]`)
}

func TestPendingEndsInEachWayAndThenNeverChanges(t *testing.T) {
	s := newShop(t)
	s.set(`"pendingTime": "1h"`)
	for _, c := range []struct{ preset, action, want string }{
		{"pending-accept", "", "Accepted"}, {"pending-decline", "", "Rejected"}, {"pending-cancel", "", "Cancelled"},
		{"pending-decline", "accept", "Accepted"}, {"pending-accept", "decline", "Rejected"},
		{"pending-accept", "cancel", "Cancelled"},
		{"pending-decline", "expire", "Rejected"},
	} {
		s.run(c.preset+" "+c.action, func(s *shop) {
			id := s.create()
			s.Rule(model.Rule{Kind: model.RulePreset, Payment: id, Outcome: c.preset})
			same(s.t, s.Act(id, "complete").Actions, []string{"accept", "decline", "cancel", "expire"})
			pending := s.status(id).Get("decisionDateTime").Str
			if c.action != "" {
				s.Act(id, c.action)
			}
			s.Advance("1h")
			decided := s.status(id)
			if at := decided.Get("decisionDateTime").Str; at <= pending {
				s.t.Errorf("the final decision is dated %s, and Pending %s", at, pending)
			}
			for _, action := range []string{"complete", "accept", "decline", "cancel", "expire"} {
				s.Do(post, "/_sandbox/v1/payments/"+id+"/actions/"+action, nil).Want(http.StatusConflict)
			}
			s.Advance("30d")
			s.wantDecision(id, c.want, "Pending", c.want)
			same(s.t, string(s.status(id).Body), string(decided.Body))
		})
	}
}

func TestActionsBeforeTheCustomerHasFinished(t *testing.T) {
	s := newShop(t)
	for action, want := range map[string]string{"accept": "Accepted", "decline": "Rejected", "cancel": "Cancelled"} {
		id := s.create()
		same(t, s.Payment(id).Actions, []string{"complete", "accept", "decline", "cancel"})
		s.Do(post, "/_sandbox/v1/payments/"+id+"/actions/"+action, `{"a": 1}`).Want(http.StatusBadRequest)
		same(t, s.Act(id, action).Actions, []string{})
		s.wantDecision(id, want, want)
	}
}

func TestAHoldKeepsARequestPending(t *testing.T) {
	s := newShop(t)
	id := s.create("requestedPaymentAmount", 1150_00)
	release := s.Rule(model.Rule{Kind: model.RuleHold, Payment: id, Target: "pending"})
	same(t, s.Act(id, "complete").Details["pendingEndsAs"], "Accepted")
	s.Advance("1d")
	s.wantDecision(id, "Pending", "Pending")
	release()
	s.Await(id, func(p model.PaymentDetail) bool { return p.State == "Accepted" })
	s.wantDecision(id, "Accepted", "Pending", "Accepted")
}

func TestNotification(t *testing.T) {
	s := newShop(t)
	id := s.create("merchantRequestReference", `õ "1" <&>`)
	s.Act(id, "decline")
	sent := s.merchant.Next()
	same(t, []string{sent.Method, sent.URL, sent.Header.Get("Content-Type")},
		[]string{post, "/notification", "application/json"})
	same(t, s.signs(sent.Header, sent.Body), true)
	same(t, string(sent.Body), `{"paymentRequestId":"`+id+`","paymentMethod":"Credit","requestedPaymentAmount":57895,"decision":"Rejected",`+
		`"decisionDateTime":`+gjson.GetBytes(sent.Body, "decisionDateTime").Raw+`,"merchantRequestReference":"õ \"1\" <&>",`+
		`"errorCode":"CREDIT_REFUSED","additionalData":"The customer cannot be given this credit"}`)
	same(t, string(s.status(strings.ToUpper(id)).Body), string(sent.Body))

	s.set(`"notificationUrl": null`)
	id = s.create("merchantRequestReference", leftOut{})
	timeline := s.Act(id, "accept").Timeline
	contains(t, timeline[len(timeline)-1].Summary, "No notification of Accepted was sent", "notificationUrl")
	same(t, s.status(id).Get("@keys").Raw, `["paymentRequestId","paymentMethod","requestedPaymentAmount","decision","decisionDateTime"]`)
	refused := s.Do(post, "/_sandbox/v1/payments/"+id+"/messages", "{}").Want(http.StatusConflict)
	contains(t, refused.Get("detail").Str, "lacent.notificationUrl")
}

func TestABuiltNotificationMayLackTheReference(t *testing.T) {
	s := newShop(t)
	spec := `{"state": "Accepted", "fields": {"merchantRequestReference": null}, "send": true}`
	s.Do(post, "/_sandbox/v1/payments/"+s.create()+"/messages", spec).Want(http.StatusOK)
	sent := s.merchant.Next()
	same(t, gjson.GetBytes(sent.Body, "merchantRequestReference").Exists(), false)
	same(t, s.signs(sent.Header, sent.Body), true)
}

func TestBuiltMessagesVerifyOnlyIfGenuine(t *testing.T) {
	s := newShop(t)
	id := s.create()
	for _, signature := range []string{"valid", "missing", "empty", "truncated", "wrong-key", "tampered"} {
		spec := model.MessageSpec{
			State: "Accepted", Signature: signature, Fields: map[string]json.RawMessage{"extra": json.RawMessage(`"õ/"`)},
			Encodings: []string{"spaced", "reordered", "escaped", "symbols", "percent"},
		}
		notification, err := s.Client.BuildMessage(t.Context(), id, spec)
		spec.Channel = model.ChannelReturn
		back, backErr := s.Client.BuildMessage(t.Context(), id, spec)
		if err != nil || backErr != nil {
			t.Fatal(err, backErr)
		}
		_, returnVerifies := s.readReturn(back.Request.URL)
		genuine := signature == "valid"
		notificationVerifies := s.signs(notification.Request.Header, notification.Request.Body)
		same(t, []any{signature, notificationVerifies, returnVerifies}, []any{signature, genuine, genuine})
	}
}

func TestAnEarlierCallbackCanBeBuiltAgain(t *testing.T) {
	s := newShop(t)
	id := s.create()
	payment, err := s.Client.Act(t.Context(), id, "accept", nil)
	if err != nil {
		t.Fatal(err)
	}
	sent, callback := s.merchant.Next(), payment.Callbacks[0].ID
	built, err := s.Client.BuildMessage(t.Context(), id, model.MessageSpec{Callback: callback})
	if err != nil {
		t.Fatal(err)
	}
	same(t, string(built.Request.Body), string(sent.Body))
	same(t, s.signs(built.Request.Header, built.Request.Body), true)

	_, err = s.Client.BuildMessage(t.Context(), id, model.MessageSpec{Callback: callback + 1000})
	same(t, model.StatusOf(err), http.StatusNotFound)
	_, err = s.Client.BuildMessage(t.Context(), id, model.MessageSpec{Callback: callback, State: "Rejected"})
	same(t, model.StatusOf(err), http.StatusBadRequest)
}
