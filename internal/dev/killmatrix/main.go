// Command killmatrix judges the suite: it has to catch each of the demo shop's
// bugs, blame it on nothing else, and pass each correct style. `make kill-matrix`
// and `make correct-styles` run it.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"slices"
	"time"

	"github.com/alecthomas/kong"
	"golang.org/x/sync/errgroup"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/demo/shop"
)

// Many bugs leave an order unpaid, and the demo shop never takes this long to pay one.
const bugTimeout = 3 * time.Second

type options struct {
	Correct  bool          `help:"Judge the correct styles instead of the bugs."`
	Style    string        `placeholder:"NAME" help:"The shop's style, such as queue or postgres/row-lock."`
	Bug      []string      `placeholder:"NAME" help:"Only these bugs."`
	Provider []string      `placeholder:"NAME" help:"Only these providers."`
	Shop     string        `enum:",demo,real" default:"" help:"Only the demo shop, or only the one with real databases, mail and workers."`
	Tags     string        `placeholder:"EXPR" help:"Only the scenarios that match."`
	MaxSteps int           `help:"How many of a shop's steps a scenario tries."`
	Step     string        `placeholder:"ID" help:"Try only this step, as a finding's rerun command does."`
	Quick    bool          `help:"Run only the scenarios that are named for each bug."`
	Repeat   int           `default:"1" help:"Runs of each shop. Those after the first are shuffled."`
	Parallel int           `default:"4" help:"Runs at once."`
	Timeout  time.Duration `help:"How long a shop may take to act: 3s with a bug of the demo shop, else the suite's default."`

	Explore time.Duration `placeholder:"D" help:"Explore each shop for this long, in place of running the scenarios."`
	Seed    uint64        `default:"1" help:"The seed of --explore."`

	progress *log.Logger
}

func main() {
	opts := options{progress: log.New(os.Stderr, "", 0)}
	parser := kong.Parse(&opts)
	parser.FatalIfErrorf(opts.run(context.Background(), catches(), os.Stdout))
}

func (o options) run(ctx context.Context, table []catch, out io.Writer) error {
	if o.Repeat < 1 || o.Parallel < 1 {
		return errors.New("--repeat and --parallel must be at least 1")
	}
	if o.Style != "" && !slices.Contains(o.styles(), o.Style) {
		return fmt.Errorf("there is no style %q; choose from %q", o.Style, o.styles())
	}
	scenarios, err := conformance.Catalog()
	if err == nil {
		scenarios, err = catalog.Selection{Providers: o.Provider, Tags: o.Tags}.Select(scenarios)
	}
	if err != nil {
		return err
	}
	if o.Explore > 0 {
		return o.explore(ctx, scenarios, out)
	}
	if o.Correct {
		rows := o.play(ctx, o.styleTrials(scenarios))
		return errors.Join(printStyles(out, rows), conclude(out, rows, nil, "Every MUST held on every run."))
	}
	trials := bugTrials(scenarios, table, o.Style)
	var flaws []string
	if o.Tags == "" {
		flaws = gaps(scenarios, trials)
	}
	trials, err = o.narrow(trials)
	if err != nil {
		return err
	}
	rows := o.play(ctx, trials)
	success := fmt.Sprintf("Each bug (%d) was caught on every run by the scenarios named for it.", len(rows))
	if len(o.Bug) == 0 && o.Shop == "" && o.Style == "" {
		success += " Every MUST scenario was failed by one."
	}
	return errors.Join(printBugs(out, providersOf(scenarios), rows), conclude(out, rows, flaws, success))
}

// styles gives those that --style may name. A bug on real parts has its own style.
func (o options) styles() []string {
	if o.Correct {
		return append(shop.Styles(), realStyles()...)
	}
	return shop.Styles()
}

// includes reports whether the options allow the shop that has a bug or a style.
func (o options) includes(name string) bool {
	if isReal(name) {
		return o.Shop != "demo" && (o.Style == "" || isReal(o.Style))
	}
	return o.Shop != "real"
}

func (o options) styleTrials(scenarios []catalog.Scenario) []trial {
	var trials []trial
	for _, style := range o.styles() {
		if o.includes(style) && (o.Style == "" || o.Style == style) {
			trials = append(trials, trial{style: style, scenarios: scenarios})
		}
	}
	return trials
}

func (o options) narrow(trials []trial) ([]trial, error) {
	for _, name := range o.Bug {
		if !slices.ContainsFunc(trials, func(t trial) bool { return t.bug == name }) {
			return nil, fmt.Errorf("these providers have no bug %q; `conformance list --bugs` prints them all", name)
		}
	}
	var chosen []trial
	for _, t := range trials {
		if o.Quick {
			t = t.quick()
		}
		if o.includes(t.bug) && (len(o.Bug) == 0 || slices.Contains(o.Bug, t.bug)) {
			chosen = append(chosen, t)
		}
	}
	return chosen, nil
}

func (o options) play(ctx context.Context, trials []trial) []row {
	var parts realParts
	defer parts.close()
	var group errgroup.Group
	group.SetLimit(o.Parallel)
	var rows []row
	for _, t := range trials {
		rows = append(rows, row{t, make([]*result.Run, o.Repeat)})
	}
	for seed := range uint64(o.Repeat) {
		for _, r := range rows {
			group.Go(func() error {
				run := r.run(ctx, &parts, conformance.Options{Timeout: o.Timeout, Seed: seed, MaxSteps: o.MaxSteps, OnlyStep: o.Step})
				r.runs[seed] = run
				if o.progress != nil {
					verdict := cmp.Or(cmp.Or(r.flaws(run)...), "as it should be")
					o.progress.Printf("%s, seed %d: %.1f s, %s", r.name(), seed, run.Millis/1000, verdict)
				}
				return nil
			})
		}
	}
	_ = group.Wait()
	return rows
}

func conclude(out io.Writer, rows []row, flaws []string, success string) error {
	for _, r := range rows {
		for seed, run := range r.runs {
			for _, flaw := range r.flaws(run) {
				flaws = append(flaws, fmt.Sprintf("%s, seed %d: %s", r.name(), seed, flaw))
			}
		}
	}
	fmt.Fprintln(out)
	for _, flaw := range flaws {
		fmt.Fprintln(out, flaw)
	}
	if len(flaws) > 0 {
		return fmt.Errorf("flaws in the suite: %d", len(flaws))
	}
	_, err := fmt.Fprintln(out, success)
	return err
}
