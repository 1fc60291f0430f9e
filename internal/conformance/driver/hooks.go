package driver

import (
	"context"
	"fmt"
	"net/http"

	"paysandbox/internal/conformance/httpclient"
)

// AskShop calls one of the shop's action hooks until the shop takes the call.
type AskShop struct {
	Action string
	// Because says why the shop should take it, as in "the session is granted".
	Because string
}

// Do implements Action.
func (a AskShop) Do(ctx context.Context, d *Driver, o *Order) error {
	return d.Await(ctx, o, func(ctx context.Context) (string, error) {
		answer, err := d.Env.Shop.Act(ctx, &o.Session, a.Action, nil)
		if err != nil || httpclient.Status(answer) < http.StatusBadRequest {
			return "", err
		}
		complaint := fmt.Sprintf("%s, but the %s hook answers %s", a.Because, a.Action, httpclient.Answer(answer))
		if httpclient.Status(answer) == http.StatusConflict {
			return complaint, nil // the shop may not have worked through its callback yet
		}
		return "", d.GiveUp(ctx, o, complaint)
	})
}
