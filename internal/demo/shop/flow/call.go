package flow

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
)

const maxAnswer = 1 << 20

// Response is a provider's successful answer, byte for byte.
type Response struct {
	Header http.Header
	Body   []byte
}

// APIError is a provider's answer with a status other than 2xx.
type APIError struct {
	Call   string
	Status int
	Body   []byte
}

func (e APIError) Error() string {
	return fmt.Sprintf("%s answered %d: %.300s", e.Call, e.Status, bytes.TrimSpace(e.Body))
}

// Refused reports whether the provider turned a call down. After any other
// error, such as a 500 or a lost answer, the call may have taken effect.
func Refused(err error) bool {
	answer, ok := errors.AsType[APIError](err)
	return ok && answer.Status < http.StatusInternalServerError
}

// EncodeBody returns a request's JSON, or no bytes if the request is nil.
func EncodeBody(request any) ([]byte, error) {
	if request == nil {
		return nil, nil
	}
	return json.Marshal(request)
}

// BasicAuth returns a header with Basic credentials.
func BasicAuth(username, password string) http.Header {
	return http.Header{"Authorization": {"Basic " + base64.StdEncoding.EncodeToString([]byte(username+":"+password))}}
}

// Call sends one request to the provider's JSON API.
func (e Env) Call(ctx context.Context, method, path string, header http.Header, body []byte) (Response, error) {
	req, err := http.NewRequestWithContext(ctx, method, e.ProviderURL+path, bytes.NewReader(body))
	if err != nil {
		return Response{}, err
	}
	req.Header = header.Clone()
	req.Header.Set("Accept", "application/json")
	req.Header.Set("Content-Type", "application/json")
	resp, err := e.Client.Do(req)
	if err != nil {
		return Response{}, err
	}
	defer resp.Body.Close()
	answer, err := io.ReadAll(io.LimitReader(resp.Body, maxAnswer))
	if err != nil {
		return Response{}, fmt.Errorf("reading the answer to %s %s: %w", method, path, err)
	}
	if resp.StatusCode/100 != 2 {
		return Response{}, APIError{method + " " + path, resp.StatusCode, answer}
	}
	return Response{resp.Header, answer}, nil
}
