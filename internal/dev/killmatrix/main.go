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
	Style    string        `placeholder:"NAME" help:"The shop's style, such as queue."`
	Bug      []string      `placeholder:"NAME" help:"Only these bugs."`
	Provider []string      `placeholder:"NAME" help:"Only these providers."`
	Quick    bool          `help:"Run only the scenarios that are named for each bug."`
	Repeat   int           `default:"1" help:"Runs of each shop. Those after the first are shuffled."`
	Parallel int           `default:"4" help:"Runs at once."`
	Timeout  time.Duration `help:"How long a shop may take to act: 3s with a bug, else the suite's default."`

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
	if o.Style != "" && !slices.Contains(shop.Styles(), o.Style) {
		return fmt.Errorf("there is no style %q; choose from %q", o.Style, shop.Styles())
	}
	scenarios, err := conformance.Catalog()
	if err == nil {
		scenarios, err = catalog.Selection{Providers: o.Provider}.Select(scenarios)
	}
	if err != nil {
		return err
	}
	if o.Explore > 0 {
		return o.explore(ctx, scenarios, out)
	}
	if o.Correct {
		rows := o.play(ctx, o.styleTrials(scenarios), o.Timeout)
		return errors.Join(printStyles(out, rows), conclude(out, rows, nil, "Every MUST held on every run."))
	}
	trials := bugTrials(scenarios, table, o.Style)
	flaws := gaps(scenarios, trials)
	trials, err = o.narrow(trials)
	if err != nil {
		return err
	}
	rows := o.play(ctx, trials, cmp.Or(o.Timeout, bugTimeout))
	success := fmt.Sprintf("Each bug (%d) was caught on every run by the scenarios named for it.", len(rows))
	if len(o.Bug) == 0 {
		success += " Every MUST scenario was failed by one."
	}
	return errors.Join(printBugs(out, providersOf(scenarios), rows), conclude(out, rows, flaws, success))
}

func (o options) styleTrials(scenarios []catalog.Scenario) []trial {
	var trials []trial
	for _, style := range shop.Styles() {
		if o.Style == "" || o.Style == style {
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
		if len(o.Bug) == 0 || slices.Contains(o.Bug, t.bug) {
			chosen = append(chosen, t)
		}
	}
	return chosen, nil
}

func (o options) play(ctx context.Context, trials []trial, timeout time.Duration) []row {
	var group errgroup.Group
	group.SetLimit(o.Parallel)
	var rows []row
	for _, t := range trials {
		rows = append(rows, row{t, make([]*result.Run, o.Repeat)})
	}
	for seed := range uint64(o.Repeat) {
		for _, r := range rows {
			group.Go(func() error {
				run := r.run(ctx, timeout, seed)
				r.runs[seed] = run
				if o.progress != nil {
					verdict := cmp.Or(cmp.Or(r.flaws(run)...), "as it should be")
					o.progress.Printf("%s, seed %d: %.1f s, %s", cmp.Or(r.bug, r.style), seed, run.Millis/1000, verdict)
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
				flaws = append(flaws, fmt.Sprintf("%s, seed %d: %s", cmp.Or(r.bug, r.style), seed, flaw))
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
