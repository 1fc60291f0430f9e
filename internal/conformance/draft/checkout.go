package draft

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/lib/money"
)

// A visit with more requests than this is cut down to those that change something, and the last pages.
const maxCheckoutRequests = 60

func euros(cents int64) string { return money.Cents(cents).String() }

// trial is an order that was placed through the draft.
type trial struct {
	*driver.Order
	pages  map[*step]shop.Page
	amount int64 // what reached the provider
}

// learnCheckout writes the start hook, and gives an order that was placed with it.
// That is nil if the hook does not work, which is then noted.
func (d *drafter) learnCheckout(ctx context.Context) (*trial, error) {
	if err := d.writeStart(ctx); err != nil {
		return nil, err
	}
	hasAddress := slices.ContainsFunc(d.visit.checkout, func(r request) bool {
		return slices.ContainsFunc(fieldsOf(r.Entry), func(f field) bool { return madeUp(f) != "" })
	})
	if d.last == nil && hasAddress {
		d.keepAddress = true
		if err := d.writeStart(ctx); err != nil {
			return nil, err
		}
	}
	if d.last == nil {
		d.needs("start", "The recorded requests do not lead to a payment page again: %s. "+
			"Check that the goods are in stock and that the recording starts with an empty cart, or mend the start hook by hand.", d.whyNoLink())
		return nil, nil
	}
	var failure error
	for _, env := range d.envs {
		d.driver = driver.New(env, driver.Options{Diagnosing: true})
		second, err := d.try(ctx, d.start.steps)
		if err == nil {
			return second, nil
		}
		failure = cmp.Or(failure, err)
	}
	d.driver = driver.New(d.envs[0], driver.Options{Diagnosing: true})
	d.needs("start", "The start hook reached a payment page once, but a second order failed: %v. "+
		"If a field must differ for each order, put {{reference}} or {{uuid}} in it.", failure)
	return nil, nil
}

func (d *drafter) whyNoLink() string {
	if len(d.start.refusals) > 0 {
		return strings.Join(d.start.refusals[max(0, len(d.start.refusals)-2):], ", and ")
	}
	if len(d.start.steps) == 0 {
		return "the shop took none of them"
	}
	last := d.start.steps[len(d.start.steps)-1]
	return describe(last.Step) + " got " + httpclient.Answer(last.live.Last())
}

// writeStart sets d.last if the requests lead to a payment page.
func (d *drafter) writeStart(ctx context.Context) error {
	o := d.driver.NewOrder()
	o.Session.Values = o.Purchase.Values()
	d.names = map[string]bool{}
	d.start = d.newScript("SHOP", &o.Session)
	if err := d.start.replay(ctx, shortened(d.visit.checkout)); err != nil {
		return err
	}
	for i, st := range slices.Backward(d.start.steps) {
		for _, candidate := range st.live.spots {
			if !d.isPaymentLink(candidate.value) {
				continue
			}
			if source, ok := candidate.source(st.live.Page); ok {
				st.extracts("redirectUrl", source)
				d.start.steps, d.last = d.start.steps[:i+1], st
				return nil
			}
		}
	}
	// A slow shop has refused nothing, so nothing may be concluded from it.
	if d.start.timeout != nil {
		return fmt.Errorf("the shop is too slow to learn from (%w); try again once it is idle", d.start.timeout)
	}
	return nil
}

func shortened(requests []request) []request {
	surplus := len(requests) - maxCheckoutRequests
	kept := slices.DeleteFunc(slices.Clone(requests), func(r request) bool {
		drop := surplus > 0 && r.Method == http.MethodGet
		surplus -= points(1, drop)
		return drop
	})
	return kept[max(0, len(kept)-maxCheckoutRequests):]
}

func (d *drafter) isPaymentLink(text string) bool {
	u, err := url.Parse(text)
	if err != nil || u.Host == "" {
		return false
	}
	providers, base := providersOf(u)
	return len(providers) > 0 && providers[0] == d.visit.Providers[0] && base != d.ShopURL
}

// try places an order with some of the start hook's steps.
func (d *drafter) try(ctx context.Context, steps []*step) (*trial, error) {
	t := &trial{Order: d.driver.NewOrder(), pages: map[*step]shop.Page{}}
	t.Session.Values = t.Purchase.Values()
	since := time.Now()
	walk := d.shop.Walk("draft", &t.Session)
	for _, st := range steps {
		page, err := walk.Step(ctx, st.Step)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", describe(st.Step), err)
		}
		t.pages[st], t.Answer = page, httpclient.Answer(page.Last())
		if httpclient.Status(page.Last()) >= http.StatusBadRequest {
			return nil, errors.New(describe(st.Step) + " got " + t.Answer)
		}
	}
	t.Session.Values = walk.Values()
	t.RedirectURL, t.ID = t.Session.Values.Text("redirectUrl"), t.Reference
	if err := d.driver.FindPayment(ctx, t.Order, since); err != nil {
		return nil, err
	}
	if err := d.driver.LearnReference(ctx, t.Order); err != nil {
		return nil, err
	}
	asked, err := d.driver.Env.Provider.Amount(ctx, d.driver, t.Order)
	t.amount = asked.Cents
	return t, err
}

// learnAmount finds the order's total. It goes by the name too, because a shop that
// charges only a part of the total must not be confirmed in that.
func (d *drafter) learnAmount(charged int64) {
	want := strconv.FormatInt(charged, 10)
	for _, st := range slices.Backward(d.start.steps) {
		for _, candidate := range st.live.spots {
			if !candidate.shown || !hasDigit(candidate.value) || !totalName.MatchString(candidate.name) || partName.MatchString(candidate.name) {
				continue
			}
			source, ok := candidate.source(st.live.Page)
			source.Decimal = candidate.value != want
			if ok && st.live.Find(source) == want {
				st.extracts("amount", source)
				return
			}
		}
	}
	d.suggests("start", "No answer of the checkout labels %s EUR as a total. To have what reaches the provider checked, "+
		"add amount: {css: SELECTOR, decimal: true} to a start step's extract.",
		euros(charged))
}
