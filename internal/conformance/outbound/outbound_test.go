package outbound

import (
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"
)

func order17() Names {
	return Names{Own: []string{"17", "test-abcdefghijkl"}, Shared: []string{"Mari"}}
}

func TestAShortIDMustStandAlone(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]bool{
		"WHERE id = 17": true, "Order #17.": true, "/orders/17/ship": true, "%22test-abcdefghijkl%22": true,
		"id = 170": false, "17.50 EUR": false, "2026-03-17": false, "at 17:05": false, "a17": false,
	} {
		if got := order17().In(text); got != want {
			t.Errorf("%q: got %v", text, got)
		}
	}
}

func TestMaskingMakesTwoOrdersAlike(t *testing.T) {
	t.Parallel()
	for a, b := range map[string]string{
		"Mari, order 17 is paid":                      "Mari, order 9 is paid",
		"Order test-abcdefghijkl":                     "Order A100",
		"id IN (?, ?, ?)":                             "id IN (?)",
		"GET /a/624ddbcb-94c3-4318-b32d-c20339591ad9": "GET /a/deadbeef-cafe-4318-abcd-c20339591ad9",
	} {
		if diff := cmp.Diff(order17().Mask(a), order17().Mask(b)); diff != "" {
			t.Error(diff)
		}
	}
	if order17().Mask("Order 17 is paid") == order17().Mask("Order 17 has failed") {
		t.Error("two kinds of mail became one")
	}
}

func TestTheLedgerCountsWhatIsAboutOneOrder(t *testing.T) {
	t.Parallel()
	var b Board
	for _, c := range []Call{
		{Kind: Request, Text: "POST /ship", Content: `{"order": 17}`, RepeatKey: "a"},
		{Kind: Request, Text: "POST /ship", Content: `{"order": 17}`, RepeatKey: "a"},
		{Kind: Request, Text: "POST /ship", Content: `{"order": 18, "quantity": 17}`},
		{Kind: Request, Text: "POST /ship", Content: `{"order": 19}`},
		{Kind: Lookup, Text: "GET /ship/17"},
		{Kind: Mail, Text: "Paid", Content: "test-abcdefghijkl"},
		{Kind: Mail, Text: "Paid", Content: "test-abcdefghijkl"},
	} {
		c.Service = "s"
		b.Delivered(c)
	}
	var got []string
	for _, sent := range b.SentAbout(order17()) {
		got = append(got, sent.Name)
	}
	if diff := cmp.Diff([]string{"s: POST /ship (order)", "s: POST /ship (quantity)", "s: Paid", "s: Paid"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestAWatchLeavesOutPollingAndHoldsItsStep(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		var b Board
		send := func(connection uint64, kind Kind, text string) Fate {
			fate, answered := b.Announce(t.Context(), Call{Service: "db", Connection: connection, Kind: kind, Text: text, Shape: text})
			answered()
			return fate
		}
		go b.LearnIdle(t.Context(), time.Second)
		synctest.Wait()
		send(1, Write, "poll LIMIT 17")
		time.Sleep(2 * time.Second)

		w := b.Watch(order17(), &Step{Service: "db", Shape: "update stock", Nth: 1})
		defer w.Close()
		send(1, Begin, "BEGIN")
		send(1, Write, "poll LIMIT 17")
		send(1, Commit, "COMMIT")
		send(3, Read, "select order 18")
		send(2, Read, "select order 17")
		fates := make(chan Fate)
		go func() { fates <- send(2, Write, "update stock") }()
		<-w.Held()
		send(3, Read, "select order 17")
		send(3, Write, "update stock")
		if !w.Activity().Overtaken {
			t.Error("the rival has not overtaken")
		}
		w.Release(CutAfter)
		if fate := <-fates; fate != CutAfter {
			t.Errorf("got the fate %v", fate)
		}
		var got []string
		for _, e := range w.Events() {
			got = append(got, fmt.Sprint(e.Text, " ", e.ByRival))
		}
		want := []string{"select order 17 false", "update stock false", "select order 17 true", "update stock true"}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Error(diff)
		}
	})
}

func TestABudgetGoesToMailAndWritesFirst(t *testing.T) {
	t.Parallel()
	var steps []Step
	for i := range 300 {
		step := Step{Kind: Read, Shape: fmt.Sprint("r", i), Nth: 1}
		if i%100 == 50 {
			step.Kind, step.Shape = Write, fmt.Sprint("w", i)
		}
		steps = append(steps, step)
	}
	steps = append(steps, Step{Kind: Mail, Shape: "mail", Nth: 1})
	var got []string
	for _, step := range Choose(steps, 6) {
		got = append(got, step.Shape)
	}
	if diff := cmp.Diff("r0 w50 r51 w150 w250 mail", strings.Join(got, " ")); diff != "" {
		t.Error(diff)
	}
}
