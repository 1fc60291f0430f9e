package driver

import (
	"fmt"
	"slices"

	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/outbound"
	"paysandbox/internal/conformance/result"
)

const (
	shownCalls    = 20
	shownLogLines = 8
)

// trial is what the harness did to one order at one step, and what the shop did.
type trial struct {
	step outbound.Step
	// a and b name the columns. The fault is a remark at the step, and the story tells it all.
	a, b, fault, story string
	// inTurn is set if B began only after A had ended.
	inTurn bool
	events []outbound.Event
}

func describe(step outbound.Step) string {
	if step.Kind == outbound.Provider {
		return fmt.Sprintf("the provider's answer to `%s`", step.Shape)
	}
	return fmt.Sprintf("`%s` (%s)", httpclient.Excerpt(step.Shape), step.Service)
}

func nameOf(step outbound.Step) string {
	switch step.Kind {
	case outbound.Mail:
		return "this mail"
	case outbound.Provider:
		return "its answer"
	case outbound.Lookup, outbound.Request:
		return "this call"
	}
	return "this statement"
}

// Blame notes that a verdict is about an order, so that Explain can show its evidence.
func (d *Driver) Blame(o *Order, err error) {
	if slices.Contains([]result.Kind{result.KindFail, result.KindStuck, result.KindWarn}, result.KindOf(err)) {
		d.blamed.Store(o)
	}
}

// Explain adds to a finding the interleaving and the log lines of the order that was
// last blamed. Call it before Close.
func (d *Driver) Explain(finding *result.Scenario) {
	o := d.blamed.Load()
	if o == nil {
		return
	}
	finding.Log = d.logLines(o)
	if o.tracedApart {
		o.tracedApart = false
		for _, e := range o.Trace.Exchanges() {
			d.Trace.Add(e)
		}
	}
	if o.trial != nil && o.trial.story != "" {
		finding.Interleaving = o.trial.interleaving()
	}
}

// logLines gives the last lines about an order. Each poll of the harness's may have
// left one, so lines that differ only in their numbers are given at most twice.
func (d *Driver) logLines(o *Order) []string {
	names := o.names()
	var lines []string
	seen := map[string]int{}
	for line := range d.Env.Process.Lines() {
		if !names.In(line.Text) {
			continue
		}
		shape := names.Mask(line.Text)
		seen[shape]++
		if seen[shape] <= 2 {
			lines = append(lines[max(0, len(lines)+1-shownLogLines):], line.Text)
		}
	}
	return lines
}

func (t *trial) interleaving() *result.Interleaving {
	rows, ranks := t.rows()
	shown := &result.Interleaving{Step: t.step.ID(), Summary: t.story, A: t.a, B: t.b, Rows: condense(rows, ranks)}
	for _, row := range shown.Rows {
		if row.Mark == result.MarkAgain {
			shown.Summary += " What is marked “again” was sent by both."
			break
		}
	}
	return shown
}

// How much a row tells, from most to least.
const (
	rankEssential = iota
	rankAgain
	rankChange
	rankRead
)

func (t *trial) rows() (rows []result.Row, ranks []int) {
	add := func(row result.Row, rank int) {
		rows = append(rows, row)
		ranks = append(ranks, rank)
	}
	firstBy := map[string]string{} // the column that first sent each shape
	var held *result.Row           // in a race, it goes out only when A goes on
	column := "A"
	for i, e := range t.events {
		if e.IsRemark || !t.inTurn {
			column = map[bool]string{false: "A", true: "B"}[e.ByRival]
		}
		row, rank := result.Row{Column: column, Service: e.Service, Text: e.Text}, rankRead
		if e.Kind.Changes() && e.Kind != outbound.Commit {
			rank = rankChange
			if first, sent := firstBy[e.Shape]; sent && first != column {
				row.Mark, rank = result.MarkAgain, rankAgain
			} else if !e.Held {
				firstBy[e.Shape] = column
			}
		}
		isBeforeHold := i+1 < len(t.events) && t.events[i+1].Held
		if e.IsRemark || e.Held || e.Waited || isBeforeHold {
			rank = rankEssential
		}
		if e.Waited {
			row.Mark = result.MarkWaited
		}
		if e.Held && e.Kind == outbound.Provider {
			// The call has been made, and only its answer is held.
			add(row, rank)
			add(result.Row{Column: column, Text: t.fault, Mark: result.MarkFault}, rankEssential)
			continue
		}
		if e.Held {
			add(result.Row{Column: column, Text: t.fault, Mark: result.MarkFault}, rankEssential)
		}
		if e.Held && !t.inTurn {
			held = &row
			continue
		}
		add(row, rank)
		if held != nil && e.IsRemark && e.Text == goesOn {
			if t.step.Kind.Changes() && t.step.Kind != outbound.Commit && firstBy[t.step.Shape] == "B" {
				held.Mark = result.MarkAgain
			}
			add(*held, rankEssential)
		}
	}
	return rows, ranks
}

// condense leaves out the calls that tell least, if there are many, and folds repeats.
func condense(rows []result.Row, ranks []int) []result.Row {
	keep := make([]bool, len(rows))
	room := shownCalls
	for rank := rankEssential; rank <= rankRead; rank++ {
		for i := range rows {
			if ranks[i] == rank && (rank == rankEssential || room > 0) {
				keep[i] = true
				room -= min(rank, 1)
			}
		}
	}
	var shown []result.Row
	for i := 0; i < len(rows); {
		row, n := rows[i], 1
		for i+n < len(rows) && keep[i+n] == keep[i] && (rows[i+n] == row || !keep[i] && rows[i+n].Column == row.Column) {
			n++
		}
		if !keep[i] {
			row = result.Row{Column: row.Column, Text: fmt.Sprintf("… %d more", n)}
		} else if n > 1 {
			row.Text += fmt.Sprintf(" ×%d", n)
		}
		shown = append(shown, row)
		i += n
	}
	return shown
}
