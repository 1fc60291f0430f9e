package requestlog

import (
	"testing"

	"paysandbox/internal/model"
)

func TestAFloodStaysWithinTheBudgetAndSparesTheRejected(t *testing.T) {
	var log Log
	log.Add(&model.Request{Cause: model.CauseInvalid})
	large := model.Exchange{Request: model.Message{Body: make([]byte, budget/10)}}
	for range 100 {
		log.Add(&model.Request{Exchange: large})
	}
	if all := log.List(Query{Limit: 1000}); len(all.Requests) != 1+9 || !all.Truncated || all.Requests[9].Seq != 101 {
		t.Errorf("%d entries are kept, and truncated is %t", len(all.Requests), all.Truncated)
	}
	if rejected := log.List(Query{Rejected: true, Limit: 1000}); len(rejected.Requests) != 1 || rejected.Truncated {
		t.Errorf("got %+v", rejected)
	}
}
