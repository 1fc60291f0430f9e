package lacent

import (
	"encoding/json"
	"slices"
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

const assumedRefundID = "that an id other than the payment's in PUT /refunds/{id} is the shop's key for one refund"

// requestRefund has to guess what the id in the path is, since the guide does not
// say. If it is the payment's, each call is a new refund. With any other id, an
// identical request is a repeat, and gets the first answer again.
func requestRefund(call *gateway.Call, tx *engine.Tx, request *refundRequest) (gateway.Reply, error) {
	p, err := find(call, tx, request.OriginalPaymentRequestID)
	if err != nil {
		return gateway.Reply{}, err
	}
	wanted := refund{Amount: request.RefundAmount, Reference: request.MerchantRequestReference}
	id := call.Vars["id"]
	if strings.EqualFold(id, p.ID) {
		return refundReply(makeRefund(tx, p, wanted))
	}

	body, _ := json.Marshal(call.JSON) // parsed JSON always encodes, with its keys sorted
	wanted.Key, wanted.Request = store.Digest(id), store.Digest(string(body))
	for _, earlier := range p.Data.Refunds {
		if earlier.Key == wanted.Key && earlier.Request == wanted.Request {
			tx.Note(&p.Payment, model.EventNote, "The refund %s was asked for again, and got its first answer", earlier.ID)
			return refundReply(earlier)
		}
	}
	if slices.ContainsFunc(p.Data.Refunds, func(earlier refund) bool { return earlier.Key == wanted.Key }) {
		call.WarnAssumption(assumedRefundID, "the id in the path was used for another refund; "+
			"give each refund its own id, or a second one of the same size may be taken for a repeat")
	}
	return refundReply(makeRefund(tx, p, wanted))
}

func refundReply(r refund) (gateway.Reply, error) {
	body := object{"refundRequestId": r.ID, "response": r.Response}
	if r.Reason != "" {
		body["additionalData"] = r.Reason
	}
	return ok(body)
}
