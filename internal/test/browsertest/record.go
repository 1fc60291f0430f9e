package browsertest

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
)

// Recorder collects what a tab's network panel would, from the same events.
type Recorder struct {
	browser *Browser

	mu        sync.Mutex
	exchanges []*exchange
}

type exchange struct {
	sent     *network.EventRequestWillBeSent
	response *network.Response
	// redirected is set if the request's id has passed on to the next one.
	redirected, asked bool
	body              []byte
}

// Record starts a recording. As in Chrome's own, it has no cookies and no Authorization header.
func (b *Browser) Record() *Recorder {
	b.t.Helper()
	r := &Recorder{browser: b}
	if err := chromedp.Listen(b.Tab, r.hear); err != nil {
		b.t.Fatal(err)
	}
	if _, err := chromedp.Call(b.Tab, network.Enable, network.EnableParams{}); err != nil {
		b.t.Fatal(err)
	}
	return r
}

func (r *Recorder) hear(event any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	open := func(id network.RequestID) *exchange {
		i := slices.IndexFunc(r.exchanges, func(e *exchange) bool { return e.sent.RequestID == id && !e.redirected })
		if i < 0 {
			return &exchange{}
		}
		return r.exchanges[i]
	}
	switch event := event.(type) {
	case *network.EventRequestWillBeSent:
		earlier := open(event.RequestID)
		earlier.response, earlier.redirected = event.RedirectResponse, true
		r.exchanges = append(r.exchanges, &exchange{sent: event})
	case *network.EventResponseReceived:
		open(event.RequestID).response = event.Response
	}
}

// KeepBodies fetches the answers that Chromium still has. It forgets them when the
// page is left, so a recording without this call has only the last page's.
func (r *Recorder) KeepBodies() {
	r.mu.Lock()
	wanted := slices.DeleteFunc(slices.Clone(r.exchanges), func(e *exchange) bool { return e.redirected || e.asked || e.response == nil })
	r.mu.Unlock()
	for _, e := range wanted {
		answer, _ := chromedp.Call(r.browser.Tab, network.GetResponseBody, network.GetResponseBodyParams{RequestID: e.sent.RequestID})
		e.body, e.asked = answer.Body, true // A body that is gone stays empty.
	}
}

type object = map[string]any

// Save writes the recording as a HAR file, and gives its path.
func (r *Recorder) Save() string {
	r.browser.t.Helper()
	r.KeepBodies()
	r.mu.Lock()
	defer r.mu.Unlock()
	var entries []object
	for _, e := range r.exchanges {
		entries = append(entries, e.entry())
	}
	path := filepath.Join(r.browser.t.TempDir(), "purchase.har")
	data, err := json.MarshalIndent(object{"log": object{"version": "1.2", "entries": entries}}, "", " ")
	if err == nil {
		err = os.WriteFile(path, data, 0o600)
	}
	if err != nil {
		r.browser.t.Fatal(err)
	}
	return path
}

func (e *exchange) entry() object {
	request := object{"method": e.sent.Request.Method, "url": e.sent.Request.URL, "headers": pairs(e.sent.Request.Headers)}
	var body []byte
	for _, part := range e.sent.Request.PostDataEntries {
		body = append(body, part.Bytes...)
	}
	if body != nil {
		request["postData"] = object{"mimeType": e.sent.Request.Headers["Content-Type"], "text": string(body)}
	}
	response := object{"status": 0}
	if e.response != nil {
		content := object{"mimeType": e.response.MimeType, "text": base64.StdEncoding.EncodeToString(e.body), "encoding": "base64"}
		response = object{"status": e.response.Status, "headers": pairs(e.response.Headers), "content": content}
	}
	return object{
		"startedDateTime": time.UnixMilli(int64(float64(e.sent.WallTime) * 1000)).UTC(),
		"_resourceType":   strings.ToLower(string(e.sent.Type)), "request": request, "response": response,
	}
}

func pairs(headers network.Headers) []object {
	list := []object{}
	for name, value := range headers {
		if !slices.Contains([]string{"cookie", "set-cookie", "authorization"}, strings.ToLower(name)) {
			list = append(list, object{"name": name, "value": fmt.Sprint(value)})
		}
	}
	return list
}
