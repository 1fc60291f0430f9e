package client

import (
	"bufio"
	"context"
	"encoding/json"
	"iter"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"paysandbox/internal/api/model"
)

// RequestQuery selects from the request log. Empty fields select all.
type RequestQuery struct {
	// Account also selects the requests that belong to no known account.
	Account, Provider string
	After             uint64
	Rejected          bool // leaves out the accepted requests
	Limit             int
}

// Requests reads the request log, oldest first.
func (c *Client) Requests(ctx context.Context, q RequestQuery) (model.RequestList, error) {
	values := query("account", q.Account, "provider", q.Provider, "after", positive(q.After),
		"rejected", strconv.FormatBool(q.Rejected), "limit", positive(q.Limit))
	return call[model.RequestList](ctx, c, http.MethodGet, "/v1/requests", values, nil)
}

// Events subscribes to the event stream. The sequence holds every change after
// this call returns, and ends when ctx or the stream does. Range over it once.
func (c *Client) Events(ctx context.Context, account string) (iter.Seq[model.Change], error) {
	return stream[model.Change](ctx, c, http.MethodGet, "/v1/events", query("account", account))
}

// Claim claims one provider of an account until ctx ends. The sequence holds the
// account's clock advances and resets. Range over it once.
func (c *Client) Claim(ctx context.Context, account, provider string) (iter.Seq[model.Change], error) {
	return stream[model.Change](ctx, c, http.MethodPost, accountPath(account)+"/claims/"+url.PathEscape(provider), nil)
}

func stream[T any](ctx context.Context, c *Client, method, path string, values url.Values) (iter.Seq[T], error) {
	resp, err := c.send(ctx, method, path, values, nil) //nolint:bodyclose // the sequence closes it
	if err != nil {
		return nil, err
	}
	return func(yield func(T) bool) {
		defer resp.Body.Close()
		for lines := bufio.NewScanner(resp.Body); lines.Scan(); {
			var event T
			data, ok := strings.CutPrefix(lines.Text(), "data: ")
			if ok && json.Unmarshal([]byte(data), &event) == nil && !yield(event) {
				return
			}
		}
	}, nil
}
