// Package client is the Go client of the sandbox's control API. An error that
// the sandbox reports is a *model.Problem.
package client

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"paysandbox/internal/api/model"
)

// Client talks to one sandbox.
type Client struct {
	BaseURL string       // such as http://127.0.0.1:8642
	Token   string       // empty if the sandbox needs none
	HTTP    *http.Client // nil means http.DefaultClient
}

// Health returns nil if a sandbox answers, and is ready.
func (c *Client) Health(ctx context.Context) error {
	health, err := call[struct{ Service string }](ctx, c, http.MethodGet, "/health", nil, nil)
	if err == nil && health.Service != "paysandbox" {
		return fmt.Errorf("%s answers, but is not a sandbox", c.BaseURL)
	}
	return err
}

// Do sends body as JSON to a path under /_sandbox, and decodes the answer into
// out. Either may be nil. It serves the routes that belong to one provider.
func (c *Client) Do(ctx context.Context, method, path string, query url.Values, body, out any) error {
	resp, err := c.send(ctx, method, path, query, body)
	if err != nil {
		return err
	}
	defer resp.Body.Close()
	// Reading to the end lets the connection be used again.
	data, err := io.ReadAll(resp.Body)
	if err == nil && out != nil {
		err = json.Unmarshal(data, out)
	}
	if err != nil {
		return fmt.Errorf("reading the sandbox's answer to %s %s: %w", method, path, err)
	}
	return nil
}

func call[T any](ctx context.Context, c *Client, method, path string, query url.Values, body any) (T, error) {
	var out T
	err := c.Do(ctx, method, path, query, body, &out)
	return out, err
}

func (c *Client) send(ctx context.Context, method, path string, query url.Values, body any) (*http.Response, error) {
	var payload []byte
	if body != nil {
		var err error
		payload, err = json.Marshal(body)
		if err != nil {
			return nil, err
		}
	}
	target := strings.TrimRight(c.BaseURL, "/") + "/_sandbox" + path
	if len(query) > 0 {
		target += "?" + query.Encode()
	}
	req, err := http.NewRequestWithContext(ctx, method, target, bytes.NewReader(payload))
	if err != nil {
		return nil, err
	}
	if body != nil {
		req.Header.Set("Content-Type", "application/json")
	}
	if c.Token != "" {
		req.Header.Set("Authorization", "Bearer "+c.Token)
	}
	resp, err := cmp.Or(c.HTTP, http.DefaultClient).Do(req)
	if err != nil || resp.StatusCode < http.StatusMultipleChoices {
		return resp, err
	}
	defer resp.Body.Close()
	var problem model.Problem
	if json.NewDecoder(io.LimitReader(resp.Body, 1<<20)).Decode(&problem) != nil || problem.Detail == "" {
		return nil, fmt.Errorf("%s %s answered %s, and not as a sandbox does", method, target, resp.Status)
	}
	return nil, &problem
}

// query makes a query of name and value pairs, leaving out empty values.
func query(pairs ...string) url.Values {
	values := url.Values{}
	for i := 0; i < len(pairs); i += 2 {
		if pairs[i+1] != "" {
			values.Add(pairs[i], pairs[i+1])
		}
	}
	return values
}

// IdleTimeout is how long a client may keep an unused connection to the sandbox.
// The sandbox closes one that has sent nothing for ten seconds, and a POST that
// meets the close is lost.
const IdleTimeout = 5 * time.Second
