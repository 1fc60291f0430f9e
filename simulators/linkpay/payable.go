package linkpay

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
)

// checkOpen says why a link takes no payment now.
func checkOpen(tx *engine.Tx, token string) error {
	s := settingsOf(tx.Account)
	l := s.links[token]
	closed := func(format string, args ...any) error {
		return gateway.Refuse(http.StatusGone, model.CauseState, titleClosed, "the link %s %s", token, fmt.Sprintf(format, args...))
	}
	switch used, _ := uses(tx).Get(token); {
	case l == nil:
		return closed("has been deleted")
	case !l.Active:
		return closed("has been deactivated")
	case !l.expiry.IsZero() && !tx.Now.Before(l.expiry):
		return closed("expired at %s", l.expiry.UTC().Format(time.RFC3339))
	case l.PaymentLimit > 0 && used >= l.PaymentLimit:
		return closed("has reached its limit of %d", l.PaymentLimit)
	case l.subscribes() && !s.Subscriptions:
		return closed("is for subscriptions, and the account's setting linkpay.subscriptions is off")
	case l.subscribes() && len(plansOnOffer(tx, l)) == 0:
		return closed("has only plans that have ended")
	}
	return nil
}

func plansOnOffer(tx *engine.Tx, l *link) (offered []string) {
	for _, token := range l.Plans {
		// The plan may have been deleted since the link was read.
		if p := settingsOf(tx.Account).Plans[token]; p != nil && p.Runs(tx.Now) {
			offered = append(offered, token)
		}
	}
	return offered
}

// check is checkPayable before the payer has chosen a plan.
func (o *opening) check(tx *engine.Tx) error {
	if err := checkOpen(tx, o.token); err != nil {
		return err
	}
	return checkPayable(tx, new(o.order(cmp.Or(plansOnOffer(tx, o.link)...))))
}

// checkPayable says why an order cannot be paid now. It is asked again in the
// transaction that charges the card, so payers who race cannot both get through.
func checkPayable(tx *engine.Tx, o *order) error {
	if err := checkOpen(tx, o.Link); err != nil {
		return err
	}
	if o.Plan != "" && !slices.Contains(plansOnOffer(tx, settingsOf(tx.Account).links[o.Link]), o.Plan) {
		return gateway.Refuse(http.StatusGone, model.CauseState, titleClosed, "the plan %s is no longer on offer", o.Plan)
	}
	taken := func(field string) *engine.Payment {
		holder, err := engine.LoadByAlias[struct{}](tx, name, takenAlias(tx, field, o.value(field)))
		if err != nil {
			return nil
		}
		return &holder.Payment
	}
	if paid := taken(fieldReference); paid != nil && settingsOf(tx.Account).UniqueOrderReference {
		return gateway.Refuse(http.StatusConflict, model.CauseState, titlePaid,
			"the order_reference %q has been paid: use a new one, or turn the setting linkpay.uniqueOrderReference off", paid.Reference)
	}
	if running := taken(fieldSubscriptionID); running != nil && running.Pinned && o.Plan != "" {
		return gateway.Refuse(http.StatusConflict, model.CauseState, titlePaid,
			"the merchants_subscription_id %q belongs to a subscription that is %s", running.Reference, running.State)
	}
	return nil
}
