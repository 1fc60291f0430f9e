package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"golang.org/x/sync/errgroup"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/explore"
	"paysandbox/internal/conformance/result"
)

// orderBugs are the bugs that show only when certain events come in a certain order.
// Each has the reason why exploring cannot find it, or "" if it must.
func orderBugs() map[string]string {
	bugs := map[string]string{
		"errors-on-duplicate":  "the model has no rule about the answer to a repeat, since the order comes to no harm",
		"approves-twice":       "the model does not count the shop's approvals",
		"approval-not-retried": "no history has an approval that meets an error",
		"gives-up-on-lag":      "no history has a callback that is ahead of the status API",
	}
	const found = `fails-early-return return-fulfils-again no-dedupe dedupes-by-signature check-then-act
		locks-one-channel last-write-wins verifies-only-success dedupes-before-verify trusts-url-order
		cancel-url-unpays cancel-url-is-final acks-then-loses fails-open falls-back-on-message
		reconcile-gives-up reconcile-pays-unpaid reconcile-ignores-lost reconcile-reships
		pays-on-granted pays-on-pending pending-is-final refund-key-by-amount ships-after-refund
		books-failed-refund blind-refund-retry failure-is-final trusts-callback-reference dedupes-by-subscription
		ships-failed-renewal misses-cancellation unsettled-is-final charge-reopens last-event-wins no-nonce-check
		trusts-request-reference fails-unfinished-return pays-unfinished-return status-error-fails-order
		later-event-reships books-refund-twice reconcile-leaves-no-guard remembers-last-charge`
	for name := range strings.FieldsSeq(found) {
		bugs[name] = ""
	}
	return bugs
}

// explore judges the explorer alone: it has to find the bugs about the order of
// events, or with --correct to find nothing.
func (o options) explore(ctx context.Context, scenarios []catalog.Scenario, out io.Writer) error {
	o.Shop = "demo" // a history neither pauses nor crashes the shop
	trials, success := o.styleTrials(scenarios), "No correct style has a finding."
	if !o.Correct {
		var err error
		trials, err = o.narrow(bugTrials(scenarios, nil, o.Style))
		if err != nil {
			return err
		}
		trials = slices.DeleteFunc(trials, func(t trial) bool {
			_, aboutOrder := orderBugs()[t.bug]
			return !aboutOrder && len(o.Bug) == 0
		})
	}
	runs := make([]*result.Run, len(trials))
	var group errgroup.Group
	group.SetLimit(o.Parallel)
	for i, t := range trials {
		group.Go(func() error {
			runs[i] = o.exploreOne(ctx, t)
			return nil
		})
	}
	_ = group.Wait()

	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	var flaws []string
	found := 0
	for i, t := range trials {
		text, flaw := t.explored(runs[i])
		fmt.Fprintf(table, "%s\t%s\n", cmp.Or(t.bug, t.style), text)
		if flaw != "" {
			flaws = append(flaws, cmp.Or(t.bug, t.style)+": "+flaw)
		}
		if slices.ContainsFunc(runs[i].Scenarios, result.Scenario.Finding) {
			found++
		}
	}
	if !o.Correct {
		fmt.Fprintf(table, "\nFound %d of %d.\n", found, len(trials))
		success = "Each miss has a known reason."
	}
	return cmp.Or(table.Flush(), conclude(out, nil, flaws, success))
}

func (o options) exploreOne(ctx context.Context, t trial) *result.Run {
	timeout := o.Timeout
	if t.bug != "" {
		timeout = cmp.Or(timeout, bugTimeout)
	}
	search := explore.Options{
		For: o.Explore, First: t.bug != "",
		Save: func(name, _ string) (string, error) { return name, nil },
	}
	run := t.judge(ctx, nil, conformance.Options{Timeout: timeout, Seed: o.Seed}, func(opts conformance.Options) *result.Run {
		return conformance.Explore(ctx, opts, search)
	})
	if o.progress != nil {
		text, _ := t.explored(run)
		o.progress.Printf("%s: %s", cmp.Or(t.bug, t.style), strings.ReplaceAll(text, "\t", ", "))
	}
	return run
}

// explored gives a trial's row, and its flaw if it has one.
func (t trial) explored(run *result.Run) (text, flaw string) {
	judged, unjudged := 0, 0
	for _, explored := range run.Explored {
		judged += explored.Histories
		unjudged += explored.Unjudged
	}
	text = fmt.Sprintf("%.1f s\t%d histories\t", run.Millis/1000, judged)
	trouble := run.Error
	for _, s := range run.Scenarios {
		if s.Finding() && t.bug != "" {
			return text + "found: " + s.ID, ""
		}
		if s.Finding() || s.Outcome == result.Inconclusive {
			trouble = fmt.Sprintf("%s is %s: %s", s.ID, s.Outcome, s.Message)
		}
	}
	switch reason := orderBugs()[t.bug]; {
	case t.bug == "":
		return fmt.Sprintf("%s%d unjudged\t%s", text, unjudged, cmp.Or(trouble, "no finding")), trouble
	case reason != "":
		return text + "missed: " + reason, ""
	}
	miss := "missed: " + cmp.Or(trouble, "no history broke a rule")
	return text + miss, miss
}
