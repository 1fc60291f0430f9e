package inbank

import (
	"maps"
	"net/http"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
)

// onContract is the route of a call about the contract in its path.
func onContract(handle func(*gateway.Call, *engine.Tx, *session) (gateway.Reply, error)) gateway.Route {
	return gateway.InTx(func(call *gateway.Call, tx *engine.Tx) (gateway.Reply, error) {
		s, err := loadByAlias(tx, contractAlias(call.Vars["contract"]))
		if err != nil {
			return gateway.Reply{}, notFound("contract_not_found", "this shop has no contract %.100q: use the session's %s",
				call.Vars["contract"], versionOf(call).key("credit_contract_uuid"))
		}
		call.About(tx, &s.Payment)
		if code, isRentalRoute := call.Vars["product"]; isRentalRoute {
			if _, err := findProduct(call, code, isRental); err != nil {
				return gateway.Reply{}, err
			}
			if s.Data.Rental == nil {
				return gateway.Reply{}, notFound("contract_not_found", "this contract is not a rental")
			}
		}
		return handle(call, tx, s)
	})
}

func refuseInState(code, format string, args ...any) *gateway.Refusal {
	return gateway.Refuse(http.StatusUnprocessableEntity, model.CauseState, code, format, args...)
}

func approveContract(_ *gateway.Call, tx *engine.Tx, s *session) (gateway.Reply, error) {
	const code = "can_not_approve"
	var err error
	switch d := &s.Data; {
	case !d.NeedsApproval:
		err = refuseInState(code, "the product %s needs no approval", d.ProductCode)
	case !d.Contract.ApprovedAt.IsZero():
		err = refuseInState(code, "the contract has been approved already")
	case !d.awaitsApproval():
		err = refuseInState(code, "the contract is %s: approve it once the session is granted", d.Contract.State)
	case !d.identified():
		missing := strings.Join(d.Rental.missingIdentifiers(), " and ")
		err = refuseInState(code, "send the hero device's %s before the approval", missing)
	default:
		err = approve(tx, s)
	}
	return gateway.Reply{Status: http.StatusNoContent}, err
}

func cancelContract(_ *gateway.Call, tx *engine.Tx, s *session) (gateway.Reply, error) {
	if !s.Data.contractIs(stateUnsigned, stateSigned) {
		return gateway.Reply{}, refuseInState("can_not_cancel",
			"the contract is %s: only an unsigned or a signed one can be cancelled", s.Data.Contract.State)
	}
	return gateway.Reply{Status: http.StatusNoContent}, end(tx, s, stateCancelled)
}

func readContract(call *gateway.Call, _ *engine.Tx, s *session) (gateway.Reply, error) {
	if s.Data.ProductType == typePayNextMonth {
		call.Warn("Pay next month needs no contract read: " +
			"the contract may be an earlier purchase's, so go by the session's status")
	}
	v := versionOf(call)
	switch {
	case v == v3 && call.Request.URL.Query().Get("contractTermsDetails") == "true":
		return ok(assetList(s))
	case v == v3:
		return ok(contractViewV3(s))
	case s.Data.Rental == nil:
		// Inbank's pages wrap a credit contract, while its guide shows a rental contract flat.
		return ok(object{"contract": contractView(s)})
	}
	return ok(contractView(s))
}

func contractViewV3(s *session) any {
	view := contractView(s)
	delete(view, "payout_account_number")
	maps.Copy(view, object{
		"payout_bank_account": sandboxIBAN, "repayment_iban": sandboxIBAN, "consolidation_loans": []any{},
		"credit_application_contract_reference_uuid": s.Data.ApplicationUUID,
		"withdrawable": s.Data.contractIs(stateActivated), "process_status": nil,
	})
	if s.Data.awaitsApproval() {
		view["process_status"] = "waiting_for_partners_confirmation"
	}
	return v3.spell(view)
}

// sandboxIBAN has check digits that no real account can have.
const sandboxIBAN = "EE000000000000000000"

func contractView(s *session) object {
	c := s.Data.Contract
	view := object{
		"uuid": c.UUID, "status": c.State, "number": c.Number, "product_code": s.Data.ProductCode,
		"customer_uuid": s.Data.CustomerUUID, "payout_account_number": sandboxIBAN, "identification_satisfied": true,
		"customer_signed": timestamp(c.SignedAt), "rep_signed": timestamp(c.SignedAt),
		"signed_at": timestamp(c.SignedAt), "partner_approval_at": timestamp(c.ApprovedAt),
		"activated_at": timestamp(c.ActivatedAt), "activator_name": nil,
		"terminated_at": timestamp(c.TerminatedAt), "termination_reason": nil,
	}
	if !c.ActivatedAt.IsZero() {
		view["activator_name"] = "Sandbox"
	}
	if !c.TerminatedAt.IsZero() {
		view["termination_reason"] = "terminated_by_partner"
	}
	return view
}
