package client

import (
	"context"
	"net/http"
	"net/url"

	"paysandbox/internal/api/model"
)

func accountPath(name string) string { return "/v1/accounts/" + url.PathEscape(name) }

// Accounts lists the accounts by name.
func (c *Client) Accounts(ctx context.Context) ([]model.Account, error) {
	list, err := call[struct{ Accounts []model.Account }](ctx, c, http.MethodGet, "/v1/accounts", nil, nil)
	return list.Accounts, err
}

// Account reads one account.
func (c *Client) Account(ctx context.Context, name string) (model.Account, error) {
	return call[model.Account](ctx, c, http.MethodGet, accountPath(name), nil, nil)
}

// CreateAccount makes an account. What it leaves out, the name included, is
// made up or has its default.
func (c *Client) CreateAccount(ctx context.Context, account model.Account) (model.Account, error) {
	return call[model.Account](ctx, c, http.MethodPost, "/v1/accounts", nil, account)
}

// PatchAccount applies a JSON merge patch.
func (c *Client) PatchAccount(ctx context.Context, name string, patch any) (model.Account, error) {
	return call[model.Account](ctx, c, http.MethodPatch, accountPath(name), nil, patch)
}

// Reset drops an account's payments, history, rules and queued callbacks, or
// every account's if the name is empty.
func (c *Client) Reset(ctx context.Context, account string) error {
	return c.Do(ctx, http.MethodPost, "/v1/reset", query("account", account), nil, nil)
}

// Clock reads an account's clock.
func (c *Client) Clock(ctx context.Context, account string) (model.Clock, error) {
	return call[model.Clock](ctx, c, http.MethodGet, "/v1/clock", query("account", account), nil)
}

// Advance moves an account's clock, and returns once all that fell due has run.
func (c *Client) Advance(ctx context.Context, account string, by model.Duration) (model.Clock, error) {
	return call[model.Clock](ctx, c, http.MethodPost, "/v1/clock/advance", query("account", account), map[string]any{"by": by})
}
