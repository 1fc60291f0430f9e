package control

import (
	"cmp"
	"context"
	"errors"
	"math"
	"net/http"
	"slices"
	"time"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
)

const longestWait = model.Duration(5 * time.Minute)

func (a *API) wait(r *http.Request) (any, error) {
	q := r.URL.Query()
	after, afterErr := rest.Number(r, "after", 0, 0, math.MaxInt64)
	settled, settledErr := rest.Flag(r, "settled")
	if err := cmp.Or(afterErr, settledErr, rest.KnownQuery(r, "state", "after", "settled", "timeout")); err != nil {
		return nil, err
	}
	timeout, err := model.ParseDuration(cmp.Or(q.Get("timeout"), "10s"))
	if err != nil || timeout < 0 || timeout > longestWait {
		return nil, model.Invalid("timeout must be a duration from 0s to %s, not %.100q", longestWait, q.Get("timeout"))
	}
	ctx, cancel := context.WithTimeout(r.Context(), time.Duration(timeout))
	defer cancel()

	detail, err := a.Engine.Await(ctx, mux.Vars(r)["id"], func(d model.PaymentDetail) bool {
		return (!q.Has("state") || slices.Contains(q["state"], d.State)) &&
			(!q.Has("after") || len(d.Timeline) > 0 && d.Timeline[len(d.Timeline)-1].Seq > after) &&
			(!settled || d.Settled())
	})
	if errors.Is(err, context.DeadlineExceeded) {
		return nil, model.NewProblem(http.StatusRequestTimeout, "the condition did not hold within %s: the %s is %s", timeout, detail.Kind, detail.State)
	}
	return detail, err
}
