package driver

import (
	"context"
	"fmt"
	"time"
)

// Disturbed is the error of a run during which somebody changed the whole account.
func Disturbed(account, what string) error {
	return fmt.Errorf("the sandbox account %q was changed during the run (%s), so the shop cannot be judged; "+
		"leave the account alone, or give the run its own with --account", account, what)
}

// CheckUndisturbed gives an error if the sandbox has gone, or the account's clock has been moved.
func (e *Env) CheckUndisturbed(ctx context.Context) error {
	clock, err := e.Sandbox.Clock(ctx, e.Account.Name)
	if err != nil {
		return fmt.Errorf("the sandbox at %s stopped answering during the run: %w", e.Sandbox.BaseURL, err)
	}
	if time.Duration(clock.Offset) != e.ClockOffset {
		return Disturbed(e.Account.Name, "its clock was moved")
	}
	return nil
}
