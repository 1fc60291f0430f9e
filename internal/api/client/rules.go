package client

import (
	"context"
	"net/http"
	"net/url"

	"paysandbox/internal/api/model"
)

func rulePath(kind string) string { return "/v1/" + url.PathEscape(kind) + "s" }

// AddRule sets a hold, a preset or a fault, by the rule's Kind.
func (c *Client) AddRule(ctx context.Context, rule model.Rule) (model.Rule, error) {
	return call[model.Rule](ctx, c, http.MethodPost, rulePath(rule.Kind), nil, rule)
}

// RemoveRule removes a rule that AddRule returned, which releases a hold. A
// rule that is already used up gives a 404.
func (c *Client) RemoveRule(ctx context.Context, rule model.Rule) error {
	return c.Do(ctx, http.MethodDelete, rulePath(rule.Kind)+"/"+url.PathEscape(rule.ID), nil, nil, nil)
}

// Rules lists the rules of one kind, for every account if account is empty.
func (c *Client) Rules(ctx context.Context, kind, account string) ([]model.Rule, error) {
	list, err := call[map[string][]model.Rule](ctx, c, http.MethodGet, rulePath(kind), query("account", account), nil)
	return list[kind+"s"], err
}
