package explore

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/history"
	"paysandbox/internal/conformance/providers"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

// plotsOf fits a provider's stories to a shop that declares every action, without any server.
func plotsOf(p driver.Provider) (plots []*history.Plot) {
	actions := []string{shop.ActionRefund, shop.ActionReconcile, shop.ActionSubscription}
	env := &driver.Env{Provider: p, Profile: p.Profile(), Offers: shop.Capabilities{Actions: actions}}
	order := &driver.Order{Details: map[string]any{"cancelUrl": "http://shop.test/cancel", "needsApproval": true}}
	sample := history.Sample{Env: env, Order: order}
	sample.Payment.State = p.Profile().Paid
	for _, story := range p.(history.Teller).Stories() {
		plots = append(plots, history.NewPlot(story, sample))
	}
	return plots
}

func lacent() *history.Plot {
	i := slices.IndexFunc(providers.All(), func(p driver.Provider) bool { return p.Profile().Name == "lacent" })
	return plotsOf(providers.All()[i])[0]
}

func told(t *testing.T, plot *history.Plot, events ...string) history.History {
	t.Helper()
	h, ok := plot.Parse(append([]string{"order A, whose callbacks are held"}, events...))
	if !ok {
		t.Fatalf("this is no feasible history: %q", events)
	}
	return h
}

const (
	accepts   = "Lacent accepts order A's payment"
	pends     = "order A's shopper finishes, and the decision is Pending"
	callback  = `order A's "Accepted" callback arrives`
	repeat    = `order A's "Accepted" callback arrives again, byte for byte`
	returns   = "order A's shopper returns to the shop"
	cancelURL = "order A's shopper opens the shop's cancel URL"
	job       = "the shop runs its reconciliation job for order A"
)

func generate(plot *history.Plot, seed uint64, n int) (*generator, []string) {
	g := newGenerator(plot, newAlphabet(plot), seed)
	var texts []string
	for i := range n {
		var special history.Group
		if i%4 == 3 {
			special = history.GroupJob
		}
		texts = append(texts, g.next(special).String())
	}
	return g, texts
}

func TestEveryProvidersHistoriesCanBeReadBack(t *testing.T) {
	for _, p := range providers.All() {
		for _, plot := range plotsOf(p) {
			_, texts := generate(plot, 1, 40)
			for i, text := range texts {
				h, ok := plot.Parse(strings.Split(text, "\n"))
				if !ok || h.Has(history.GroupJob) != (i%4 == 3 && plot.HasJob()) {
					t.Fatalf("%s: history %d is not feasible, or has the job out of turn:\n%s", plot.Provider, i, text)
				}
			}
		}
	}
}

func TestTheSeedDecidesTheHistories(t *testing.T) {
	_, first := generate(lacent(), 7, 30)
	_, again := generate(lacent(), 7, 30)
	_, other := generate(lacent(), 8, 30)
	if !slices.Equal(first, again) || slices.Equal(first, other) {
		t.Error("the same seed must give the same histories, and another must not")
	}
}

func TestOnlyWhatTheProviderCouldProduceIsFeasible(t *testing.T) {
	for _, events := range [][]string{
		{callback},
		{returns},
		{accepts, repeat},
		{accepts, "Lacent rejects order A's payment"},
		{accepts, "the shop refunds a part of order A"},
	} {
		if _, ok := lacent().Parse(append([]string{"order A, whose callbacks are held"}, events...)); ok {
			t.Errorf("%q passes for feasible", events)
		}
	}
}

func TestTheWalkFindsEveryFeasibleTripleAndTheSearchCoversThem(t *testing.T) {
	feasible := newAlphabet(lacent()).feasible.count
	g, _ := generate(lacent(), 1, 500)
	if g.alphabet.feasible.count > feasible*101/100 {
		t.Errorf("the walk found %d triples, and the histories have brought that to %d", feasible, g.alphabet.feasible.count)
	}
	if g.tried.count < feasible/2 {
		t.Errorf("500 histories have only %d of %d triples", g.tried.count, feasible)
	}
}

// failing stands for a shop, which fails the histories that a test picks.
func failing(fails func(history.History) bool) tryAll {
	return func(variants []history.History) []*failure {
		failures := make([]*failure, len(variants))
		for i, h := range variants {
			if fails(h) {
				failures[i] = &failure{history: h}
			}
		}
		return failures
	}
}

func TestShrinkingLeavesWhatMatters(t *testing.T) {
	plot := lacent()
	long := told(t, plot, cancelURL, pends, returns, accepts, returns, cancelURL, job, callback)
	newsAfterPaying := func(h history.History) (n int) {
		for i, e := range h.Events {
			if h.StateAt(i).Stage(0) == history.Paid && e.Group() != history.GroupCancelURL {
				n++
			}
		}
		return n
	}
	needsJob := told(t, plot, accepts, cancelURL, job)
	for name, c := range map[string]struct {
		fails func(history.History) bool
		want  []string
	}{
		"any two messages become callbacks": {
			func(h history.History) bool { return newsAfterPaying(h) > 1 }, []string{accepts, callback, "order A's \"Accepted\" callback arrives again"},
		},
		"an event that is needed stays": {
			func(h history.History) bool { return happensIn(needsJob, h, 0) }, []string{accepts, cancelURL, job},
		},
	} {
		got, _ := shrink(failure{history: long}, failing(c.fails))
		if !slices.EqualFunc(got.history.Whens(), c.want, strings.HasPrefix) {
			t.Errorf("%s: it shrank to\n%s", name, got.history)
		}
	}
}

func TestAWarningExplainsNoFailure(t *testing.T) {
	plot := lacent()
	short := failure{history: told(t, plot, accepts, callback, repeat), verdict: result.Scenario{Outcome: result.Failed}}
	long := failure{history: told(t, plot, pends, accepts, callback, cancelURL, repeat), verdict: short.verdict}
	if !short.isPartOf(long) || long.isPartOf(short) {
		t.Error("the short history must explain the long one, and not the other way round")
	}
	short.verdict.Outcome = result.Warned
	if short.isPartOf(long) {
		t.Error("a warning explains a failure")
	}
}

func TestHistoriesOfDifferentTurnsNeverMeet(t *testing.T) {
	turns := newTurns()
	mustWait := func(wanted turn) bool {
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
		defer cancel()
		return turns.enter(ctx, wanted) != nil
	}
	for _, wanted := range []turn{turnOrdinary, turnOrdinary} {
		if err := turns.enter(t.Context(), wanted); err != nil {
			t.Fatal(err)
		}
	}
	turns.leave(turnOrdinary)
	if !mustWait(turnWithJob) {
		t.Fatal("the job ran beside an ordinary history")
	}
	turns.leave(turnOrdinary)
	if err := turns.enter(t.Context(), turnAlone); err != nil || !mustWait(turnAlone) {
		t.Fatalf("a history was not alone (%v)", err)
	}
}
