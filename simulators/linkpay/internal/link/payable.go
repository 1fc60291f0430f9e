package link

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
	"paysandbox/simulators/linkpay/internal/subscription"
)

// Uses counts each link's successful payments, or sign-ups, by its token.
func Uses(tx *engine.Tx) engine.Collection[int] {
	return engine.History[int](tx, settings.Provider, "uses")
}

// CheckOpen says why a link takes no payment now.
func CheckOpen(tx *engine.Tx, token string) error {
	s := settings.Of(tx.Account)
	l := s.Links[token]
	used, _ := Uses(tx).Get(token)
	var reason string
	switch {
	case l == nil:
		reason = "has been deleted"
	case !l.Active:
		reason = "has been deactivated"
	case !l.Expiry.IsZero() && !tx.Now.Before(l.Expiry):
		reason = "expired at " + l.Expiry.UTC().Format(time.RFC3339)
	case l.PaymentLimit > 0 && used >= l.PaymentLimit:
		reason = fmt.Sprint("has reached its limit of ", l.PaymentLimit)
	case l.Subscribes() && !s.Subscriptions:
		reason = "is for subscriptions, and the account's setting linkpay.subscriptions is off"
	case l.Subscribes() && len(PlansOnOffer(tx, l)) == 0:
		reason = "has only plans that have ended"
	default:
		return nil
	}
	return gateway.Refuse(http.StatusGone, model.CauseState, titleClosed, "the link %s %s", token, reason)
}

// CheckUsable is CheckOpen, and also says if a value that nobody can change has been used up.
func CheckUsable(tx *engine.Tx, token string) error {
	if err := CheckOpen(tx, token); err != nil {
		return err
	}
	l := settings.Of(tx.Account).Links[token]
	var fixed payment.Order
	for name := range l.Fields {
		if f := l.Field(name); f != nil && !f.CustomerChangeable && !f.URLChangeable {
			fixed.Attributes = append(fixed.Attributes, payment.Attribute{Name: name, Value: string(f.Value)})
		}
	}
	switch {
	case payment.CheckReference(tx, &fixed) != nil:
		return model.Conflict("the link %s has the fixed order reference %q, which has been paid and cannot be paid again",
			token, fixed.Value(settings.FieldReference))
	case l.Subscribes() && subscription.Running(tx, &fixed) != nil:
		return model.Conflict("the link %s has the fixed subscription number %q, which a running subscription has",
			token, fixed.Value(settings.FieldSubscriptionID))
	}
	return nil
}

// PlansOnOffer lists the tokens of a link's plans that have not ended, each once.
func PlansOnOffer(tx *engine.Tx, l *settings.Link) (offered []string) {
	for _, token := range l.Plans {
		plan := settings.Of(tx.Account).Plans[token] // nil if it was deleted after the link was read
		if plan != nil && plan.Runs(tx.Now) && !slices.Contains(offered, token) {
			offered = append(offered, token)
		}
	}
	return offered
}

// FirstPlan is the plan of a payer who chooses none. It is empty for a link without plans.
func (o *Opening) FirstPlan(tx *engine.Tx) string { return cmp.Or(PlansOnOffer(tx, o.Link)...) }

// Check is CheckPayable before the payer has sent the form, and so leaves out what the payer can still change.
func (o *Opening) Check(tx *engine.Tx) error {
	order := o.Order(tx, o.FirstPlan(tx))
	order.Attributes = slices.DeleteFunc(order.Attributes, func(a payment.Attribute) bool { return a.CustomerChangeable })
	return CheckPayable(tx, &order)
}

// CheckPayable says why an order cannot be paid through its link now.
func CheckPayable(tx *engine.Tx, order *payment.Order) error {
	if err := CheckOpen(tx, order.Link); err != nil {
		return err
	}
	if order.Generation != Generation(tx, order.Link) {
		return gateway.Refuse(http.StatusGone, model.CauseState, titleClosed,
			"the link %s has been deleted, and another has its token now", order.Link)
	}
	offered := PlansOnOffer(tx, settings.Of(tx.Account).Links[order.Link])
	if order.Plan != "" && !slices.Contains(offered, order.Plan) {
		return gateway.Refuse(http.StatusGone, model.CauseState, titleClosed,
			"the plan %s is no longer on offer", order.Plan)
	}
	if err := payment.CheckReference(tx, order); err != nil {
		return err
	}
	if holder := subscription.Running(tx, order); holder != nil && order.Plan != "" {
		return gateway.Refuse(http.StatusConflict, model.CauseState, payment.TitlePaid,
			"the merchants_subscription_id %q belongs to a subscription that is %s", holder.Reference, holder.State)
	}
	return nil
}

// Begin starts an attempt at an order. An order with a plan gets its subscription too.
func Begin(tx *engine.Tx, order payment.Order, warnings []model.Warning) (*payment.Attempt, error) {
	if err := CheckPayable(tx, &order); err != nil {
		return nil, err
	}
	keepTerms(tx, &order)
	a, err := openAttempt(tx, order)
	if err != nil {
		return nil, err
	}
	tx.Note(&a.Payment, model.EventPage, "The payer began to pay through the link %s", order.Link)
	for _, w := range warnings {
		tx.Warn(&a.Payment, w)
	}
	payment.AwaitPayer(tx, a)
	return a, nil
}

// Retry begins another attempt at the same order, unless its plan is no longer the one that the payer saw.
func Retry(tx *engine.Tx, failed *payment.Attempt) (*payment.Attempt, error) {
	order := failed.Data.Order
	if plan := settings.Of(tx.Account).Plans[order.Plan]; plan != nil {
		s, err := subscription.Load(tx, failed.Data.Subscription)
		if err != nil || s.Data.Plan != *plan {
			return nil, gateway.Refuse(http.StatusConflict, model.CauseState, TitleChanged,
				"the plan %s has been changed since the payer chose it", order.Plan)
		}
	}
	return Begin(tx, order, nil)
}

func openAttempt(tx *engine.Tx, order payment.Order) (*payment.Attempt, error) {
	if order.Plan != "" {
		return subscription.BeginSignUp(tx, order)
	}
	amount, _ := settings.ParseAmount(order.Value(settings.FieldAmount))
	return payment.Open(tx, payment.Data{Order: order}, order.Value(settings.FieldReference), amount)
}

// AfterAttempt counts a success towards the link's limit, and ends a sign-up.
func AfterAttempt(tx *engine.Tx, a *payment.Attempt) error {
	if payment.IsPaid(a.State) {
		used, _ := Uses(tx).Get(a.Data.Order.Link)
		Uses(tx).Put(a.Data.Order.Link, used+1)
	}
	if a.Data.Subscription == "" {
		return nil
	}
	return subscription.EndSignUp(tx, a)
}
