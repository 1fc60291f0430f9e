package requestlog

import (
	"net/http"
	"reflect"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/api/model"
)

func TestAnEntryComesBackWhole(t *testing.T) {
	message := model.Message{Method: "POST", URL: "/a?b", Status: 201, Header: http.Header{"A": {"1", "2"}}, Body: []byte{0, 255}, Signed: "s"}
	want := model.Request{
		Seq: 1, At: time.Unix(7, 8), Account: "demo", Provider: "p", Operation: "o", Role: "r", Payment: "id",
		Cause: "c", Hint: "h", Assumption: "g", Injected: true, Warnings: []model.Warning{{Message: "m", Assumption: "w"}},
		Exchange: model.Exchange{Request: message, Response: &message, Error: "e", Millis: 1.5},
	}
	for field, value := range reflect.ValueOf(want).Fields() {
		if value.IsZero() {
			t.Errorf("set the new field %s here, and pack it", field.Name)
		}
	}
	var log Log
	log.Add(&want)
	if diff := cmp.Diff([]model.Request{want}, log.List(Query{Limit: 1}).Requests); diff != "" {
		t.Error(diff)
	}
}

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
