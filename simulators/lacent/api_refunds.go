package lacent

import (
	"encoding/json"
	"net/http"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/store"
)

type refundRequest struct {
	OriginalPaymentRequestID string
	RefundAmount             int64
	MerchantRequestReference string
}

// requestRefund has to guess what the id in the path is. If it is the payment's,
// each call is a new refund. Any other is the shop's key for one refund.
func requestRefund(call *gateway.Call, tx *engine.Tx, request *refundRequest) (gateway.Reply, error) {
	p, err := find(call, tx, request.OriginalPaymentRequestID)
	if err != nil {
		return gateway.Reply{}, err
	}
	wanted := refund{Amount: request.RefundAmount, Reference: request.MerchantRequestReference}
	if id := call.Vars["id"]; !strings.EqualFold(id, p.ID) {
		body, _ := json.Marshal(call.JSON) // parsed JSON always encodes, with its keys sorted
		wanted.Key, wanted.Request = store.Digest(id), store.Digest(string(body))
		if earlier, repeated := findRefund(tx, wanted.Key); repeated {
			return repeatRefund(tx, p, earlier, wanted)
		}
	}
	return refundReply(makeRefund(tx, p, wanted))
}

func repeatRefund(tx *engine.Tx, p *payment, earlier, wanted refund) (gateway.Reply, error) {
	if earlier.Request != wanted.Request {
		refusal := gateway.Refuse(http.StatusConflict, model.CauseState, "",
			"the id in the path belongs to the refund %s, which had another body; "+
				"give each refund its own id, or use the paymentRequestId", earlier.ID)
		refusal.Assumption = "that an id other than the payment's in PUT /refunds/{id} is the shop's key for one refund"
		return gateway.Reply{}, refusal
	}
	tx.Note(&p.Payment, model.EventNote, "The refund %s was asked for again, and got its first answer", earlier.ID)
	return refundReply(earlier)
}

func refundReply(r refund) (gateway.Reply, error) {
	body := object{"refundRequestId": r.ID, "response": r.Response}
	if r.Reason != "" {
		body["additionalData"] = r.Reason
	}
	return ok(body)
}
