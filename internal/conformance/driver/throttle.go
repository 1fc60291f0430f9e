package driver

import (
	"context"
	"fmt"
	"net/http"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/wait"
)

// resendThrottled has the sandbox retry the order's callbacks for as long as the
// shop's rate limit turns them away. The sandbox's own schedule would take minutes.
// It reports whether there was such a callback.
func (d *Driver) resendThrottled(ctx context.Context, o *Order) (resent bool, err error) {
	if o.Payment == "" {
		return false, nil
	}
	payment, err := d.PaymentOf(ctx, o)
	for err == nil {
		answer, attempts := throttledCallback(payment)
		if attempts == 0 || httpclient.Status(answer) == http.StatusServiceUnavailable && attempts >= genuineAttempts {
			return resent, nil
		}
		if attempts >= httpclient.MaxThrottled {
			return resent, fmt.Errorf("the provider's callback was not delivered: %w", httpclient.ThrottledError(answer))
		}
		resent = true
		d.Env.Client.SlowDown(httpclient.Call{}, answer)
		if err := wait.Pause(ctx, httpclient.RetryAfter(answer, attempts)); err != nil {
			return resent, err
		}
		if err := d.retryNow(ctx, o); err != nil {
			return resent, err
		}
		payment, err = d.Env.Sandbox.Await(ctx, o.Payment, model.PaymentDetail.Settled)
	}
	return resent, err
}

// throttledCallback gives the last answer to a callback that awaits its retry, and the
// number of its attempts. That number is zero unless the answer was a throttled one.
func throttledCallback(payment model.PaymentDetail) (answer model.Exchange, attempts int) {
	i := slices.IndexFunc(payment.Callbacks, awaitsRetry)
	if i < 0 {
		return answer, 0
	}
	for _, event := range payment.Timeline {
		if event.Callback == payment.Callbacks[i].ID && event.Exchange != nil {
			answer = *event.Exchange
		}
	}
	if !httpclient.Throttled(answer) {
		return answer, 0
	}
	return answer, payment.Callbacks[i].Attempts
}
