package client

import (
	"context"
	"errors"
	"net/http"
	"net/url"

	"paysandbox/internal/api/model"
)

func rulePath(kind string) string { return "/v1/" + url.PathEscape(kind) + "s" }

// AddRule sets a hold, a preset or a fault, by the rule's Kind.
func (c *Client) AddRule(ctx context.Context, rule model.Rule) (model.Rule, error) {
	return call[model.Rule](ctx, c, http.MethodPost, rulePath(rule.Kind), nil, rule)
}

// RemoveRule removes a rule that AddRule returned, which releases a hold. It
// succeeds if the rule is used up or removed already. After any other error the
// rule may still be in force.
func (c *Client) RemoveRule(ctx context.Context, rule model.Rule) error {
	err := c.Do(ctx, http.MethodDelete, rulePath(rule.Kind)+"/"+url.PathEscape(rule.ID), nil, nil, nil)
	// The status is not enough, since an unknown route gives a 404 too.
	if problem, ok := errors.AsType[*model.Problem](err); ok && *problem == *model.NoSuchRule(rule.Kind, rule.ID) {
		return nil
	}
	return err
}

// Rules lists the rules of one kind, for every account if account is empty.
func (c *Client) Rules(ctx context.Context, kind, account string) ([]model.Rule, error) {
	list, err := call[map[string][]model.Rule](ctx, c, http.MethodGet, rulePath(kind), query("account", account), nil)
	return list[kind+"s"], err
}
