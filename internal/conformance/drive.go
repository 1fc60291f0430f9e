package conformance

import (
	"cmp"
	"context"
	"errors"

	"paysandbox/internal/conformance/driver"
)

// Drive connects to the shop and the sandbox, and lets use place orders with any provider.
func Drive(ctx context.Context, opts Options, use func(context.Context, []*driver.Env) error) error {
	ctx, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	c := newConnection(opts, abort)
	var useErr error
	err := c.with(ctx, func(envs []*driver.Env) { useErr = use(ctx, envs) })
	if err := cmp.Or(context.Cause(ctx), err, useErr); err != nil {
		return errors.New(c.redactor.Text(err.Error()))
	}
	return nil
}
