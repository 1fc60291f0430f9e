// Package result is the one model of what a run found. The terminal output,
// every report and the exit code derive from it, and its JSON is the JSON report.
package result

import (
	"time"

	"paysandbox/internal/api/model"
)

// Level says how much a scenario's rule weighs.
type Level string

// A broken Must fails the run; a broken Should warns.
const (
	Must   Level = "must"
	Should Level = "should"
)

// Outcome is the verdict on a scenario or a step.
type Outcome string

// The outcomes. Only Passed means that the rule was seen to hold.
const (
	Passed       Outcome = "passed"
	Failed       Outcome = "failed"
	Warned       Outcome = "warned"
	Skipped      Outcome = "skipped"      // does not apply to this shop
	Inconclusive Outcome = "inconclusive" // applies, but could not be judged
)

// Parties to an Exchange.
const (
	Shopper  = "shopper"
	Shop     = "shop"
	Provider = "provider"
	Harness  = "harness"
)

// Run is one run of the suite.
type Run struct {
	Version   string    `json:"version"`
	Merchant  string    `json:"merchant"`
	Sandbox   string    `json:"sandbox"`
	Seed      uint64    `json:"seed"`
	Strict    bool      `json:"strict"`
	StartedAt time.Time `json:"startedAt"`
	Millis    float64   `json:"millis"`
	// Error says why the run could not start, or stopped early.
	Error     string     `json:"error,omitempty"`
	Scenarios []Scenario `json:"scenarios"`
	// Mended are the expected failures that did not happen.
	Mended []Entry `json:"mended,omitempty"`
	// Explored says how far `conformance explore` got with each provider.
	Explored []Explored `json:"explored,omitempty"`
}

// TagUnconfirmed marks a generated history that failed, and then did not fail again.
const TagUnconfirmed = "@unconfirmed"

// Explored counts one provider's generated histories.
type Explored struct {
	Provider string `json:"provider"`
	// Histories counts those that were judged, and Unjudged the rest.
	Histories int `json:"histories"`
	Unjudged  int `json:"unjudged"`
	// Triples counts the ways in which three events can follow each other in one
	// order's history, and Covered those that did.
	Triples int `json:"triples"`
	Covered int `json:"covered"`
}

// Entry is a line of the file of expected failures.
type Entry struct {
	File string `json:"file"`
	Line int    `json:"line"`
	ID   string `json:"id"`
}

// Scenario is the verdict on one scenario, with its evidence.
type Scenario struct {
	ID       string  `json:"id"`
	Provider string  `json:"provider"`
	Level    Level   `json:"level"`
	Outcome  Outcome `json:"outcome"`
	// Message says what was sent and what the shop did, or why there is no verdict.
	Message string `json:"message"`
	// Remark is something that the shop's team should know, although a step passed.
	Remark string `json:"remark,omitempty"`
	// Need is what the shop lacks, if that is why the scenario was skipped.
	Need Need `json:"need,omitempty"`
	// Diff has a line for each value: - is what was wanted, + what was found.
	Diff string `json:"diff,omitempty"`
	// Interleaving shows what the shop did around a pause, a cut or a kill.
	Interleaving *Interleaving `json:"interleaving,omitempty"`
	// Tried counts the steps at which the shop was paused, cut or killed, if none showed a fault at once.
	Tried Tried `json:"tried,omitzero"`
	// Log has the lines of the shop's logs that are about the finding.
	Log []string `json:"log,omitempty"`
	// BlockedBy is the scenario whose fault kept this one from being judged.
	BlockedBy string `json:"blockedBy,omitempty"`
	// Expected marks a finding that the file of expected failures lists, and
	// Note is the comment beside it there. The Outcome stays what it was.
	Expected bool   `json:"expected,omitempty"`
	Note     string `json:"note,omitempty"`

	// Rule is the id without the example's suffix.
	Rule    string   `json:"rule"`
	Title   string   `json:"title"`
	Feature string   `json:"feature"`
	File    string   `json:"file"`
	Line    int      `json:"line"`
	Tags    []string `json:"tags"`
	Cost    string   `json:"cost,omitempty"`
	Ground  string   `json:"ground"`
	Fix     string   `json:"fix"`
	Rerun   string   `json:"rerun"`

	StartedAt time.Time  `json:"startedAt,omitzero"`
	Millis    float64    `json:"millis"`
	Steps     []Step     `json:"steps"`
	Exchanges []Exchange `json:"exchanges,omitempty"`
}

// Step is one line of a scenario. A step that never ran is Skipped.
type Step struct {
	Keyword string  `json:"keyword"`
	Text    string  `json:"text"`
	Line    int     `json:"line"`
	Outcome Outcome `json:"outcome"`
	Message string  `json:"message,omitempty"`
	Need    Need    `json:"need,omitempty"`
	Millis  float64 `json:"millis"`
}

// Exchange is one request between two parties, and its answer.
type Exchange struct {
	At    time.Time `json:"at"`
	From  string    `json:"from"`
	To    string    `json:"to"`
	Label string    `json:"label"`
	// Staff is set if only the shop's staff could have seen the answer.
	Staff bool `json:"-"`
	model.Exchange
}

// Millis gives a duration in the unit of the reports.
func Millis(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }

// Finding reports whether the shop was seen to break the scenario's rule.
func (s Scenario) Finding() bool { return s.Outcome == Failed || s.Outcome == Warned }

// Count gives the number of scenarios with an outcome.
func (r *Run) Count(outcome Outcome) int {
	n := 0
	for _, s := range r.Scenarios {
		if s.Outcome == outcome {
			n++
		}
	}
	return n
}
