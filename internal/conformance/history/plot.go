package history

import (
	"context"
	"errors"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/steps"
)

// Plot is a Story as far as it is possible with one shop.
type Plot struct {
	Story
	// Provider is the name of the story's provider.
	Provider string

	verbs []*verb
	// What the provider and the shop have.
	signed, returns, cancelURL, job bool
	// What the harness has been given of the shop.
	command, services bool
}

// Plots pays one order of each of the provider's stories, to learn what can happen with this shop.
func Plots(ctx context.Context, env *driver.Env) ([]*Plot, error) {
	teller, ok := env.Provider.(Teller)
	if !ok {
		return nil, result.Skip("%s has no histories", env.Profile.Title)
	}
	var plots []*Plot
	var skipped error
	for _, story := range teller.Stories() {
		if story.Subscription && !env.Has(shop.ActionSubscription) {
			continue
		}
		sample, err := takeSample(ctx, env, story)
		if result.KindOf(err) == result.KindSkip {
			skipped = err
			continue
		}
		if err != nil {
			return nil, err
		}
		plots = append(plots, NewPlot(story, sample))
	}
	if len(plots) == 0 {
		return nil, skipped
	}
	return plots, nil
}

func takeSample(ctx context.Context, env *driver.Env, story Story) (sample Sample, err error) {
	d := driver.New(env, driver.Options{Diagnosing: true})
	defer func() {
		_, closeErr := d.Close(ctx)
		err = errors.Join(err, closeErr)
	}()
	o := d.NewQuickOrder()
	if err := d.Do(ctx, o, story.Place, driver.Checkout{Outcome: model.OutcomeAccept}); err != nil {
		return sample, err
	}
	payment, err := d.PaymentOf(ctx, o)
	if err != nil {
		return sample, err
	}
	if story.Canary != nil {
		d.PayCanary = story.Canary(&steps.Scenario{Driver: d})
	}
	// No history can be judged if the shop pays no order at all.
	return Sample{Env: env, Order: o, Payment: payment}, d.WaitUntilIdle(ctx)
}

// NewPlot fits a story to the shop that the sample came from.
func NewPlot(story Story, sample Sample) *Plot {
	env := sample.Env
	cancelURL, _ := sample.Order.Details["cancelUrl"].(string)
	p := &Plot{
		Story: story, Provider: env.Profile.Name,
		signed:  isSigned(env, story),
		returns: env.Has(driver.TraitReturn), cancelURL: cancelURL != "", job: env.Has(shop.ActionReconcile),
	}
	if env.Surroundings != nil {
		p.command, p.services = env.Lacks(result.NeedCommand) == nil, env.Lacks(result.NeedServices) == nil
	}
	if !env.Has(shop.ActionRefund) {
		p.Refunds = nil
	}
	for _, move := range story.Moves {
		if move.Only == nil || move.Only(sample) {
			p.verbs = append(p.verbs, moveVerb(move))
		}
	}
	p.verbs = append(p.verbs, sharedVerbs()...)
	return p
}

// isSigned allows for a subscription's events being signed even where a payment's callbacks are not.
func isSigned(env *driver.Env, story Story) bool {
	return story.Subscription || env.Has(driver.TraitSignature)
}

func sharedVerbs() []*verb {
	return slices.Concat(callbackVerbs(), shopperVerbs(), forgeryVerbs(), shopVerbs(), refundVerbs(), interferenceVerbs())
}

// HasJob reports whether the shop's polling job takes part. It has no API to ask about a subscription.
func (p *Plot) HasJob() bool { return p.job && !p.Subscription }

// HasInterference reports whether the shop can be restarted, paused or cut off.
func (p *Plot) HasInterference() bool { return p.command || p.services && !p.Subscription }

// Start gives the state of one or two orders that have just been placed.
func (p *Plot) Start(orders int) State {
	return State{plot: p, orders: slices.Repeat([]sketch{{stage: Open}}, orders)}
}
