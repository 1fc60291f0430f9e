package shopper

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/chromedp/cdproto/fetch"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/lib/chromium"
)

const (
	// Each tab is a process, and more of them would only starve the shop.
	maxTabs = 3
	// walkTime is generous, since a browser on a busy machine is slow.
	walkTime = 2 * time.Minute
	loadPoll = 10 * time.Millisecond
	// pageHandoff names the page that submits its own form, so nothing is pressed there.
	pageHandoff = "handoff"
)

// Browser is a Shopper with a real Chromium, which lays out the pages, runs
// their scripts, validates their forms and builds each request.
type Browser struct {
	client *httpclient.Client // for the sandbox
	site   Site
	root   context.Context
	stop   func()
	// idle has a token for each tab that may be used: the tab, or nil if it is yet to be opened.
	idle chan *tab
}

type tab struct {
	ctx   context.Context
	close context.CancelFunc
}

// StartBrowser runs the Chromium at path until Close.
func StartBrowser(ctx context.Context, path string, client *httpclient.Client, site Site) (*Browser, error) {
	root, stop, err := chromium.Start(ctx, path)
	if err != nil {
		return nil, err
	}
	b := &Browser{client: client, site: site, root: root, stop: stop, idle: make(chan *tab, maxTabs)}
	for range maxTabs {
		b.idle <- nil
	}
	return b, nil
}

// Close ends the browser.
func (b *Browser) Close() { b.stop() }

func (b *Browser) open() (*tab, error) {
	ctx, cancel := chromedp.NewContext(b.root)
	if _, err := chromedp.Call(ctx, fetch.Enable, fetch.EnableParams{}); err != nil {
		cancel()
		return nil, fmt.Errorf("opening a tab in Chromium: %w", err)
	}
	return &tab{ctx, cancel}, nil
}

// Walk implements Shopper.
func (b *Browser) Walk(ctx context.Context, visit Visit) (stop Stop, err error) {
	var t *tab
	select {
	case t = <-b.idle:
	case <-ctx.Done():
		return stop, context.Cause(ctx)
	}
	defer func() {
		if err != nil && t != nil {
			t.close() // After an error the tab's state is unknown, so it is not used again.
			t = nil
		}
		b.idle <- t
	}()
	if t == nil {
		t, err = b.open()
		if err != nil {
			return stop, err
		}
	}
	walking, cancel := context.WithTimeout(t.ctx, walkTime)
	unlink := context.AfterFunc(ctx, cancel)
	defer unlink()
	r := startRelay(walking, b, visit.Trace)
	defer func() {
		cancel()
		<-r.done
	}()
	stop, err = walk(walking, r, visit)
	if err != nil {
		err = fmt.Errorf("in Chromium, after the hosted page %q: %w", stop.Page.Name, err)
	}
	return stop, err
}

func walk(ctx context.Context, r *relay, visit Visit) (stop Stop, err error) {
	if _, err := chromedp.Call(ctx, page.Navigate, page.NavigateParams{URL: visit.URL}); err != nil {
		return stop, err
	}
	for range maxRequests {
		var next arrival
		select {
		case next = <-r.arrivals:
		case <-ctx.Done():
			return stop, fmt.Errorf("no next page came: %w", ctx.Err())
		}
		stop.Return = next.leaving
		if next.err != nil || next.leaving != nil {
			return stop, next.err
		}
		stop.Page = next.page
		if stop.Page.Name == pageHandoff {
			continue
		}
		if err := awaitLoad(ctx); err != nil || stop.Page.Status >= http.StatusBadRequest {
			return stop, err
		}
		move := visit.Route(stop.Page)
		if move.Step == "" {
			return stop, nil
		}
		r.label.Store(new(pressLabel(move, stop.Page)))
		if err := click(ctx, move); err != nil {
			return stop, fmt.Errorf("pressing data-step=%q: %w", move.Step, err)
		}
	}
	return stop, errors.New("the hosted pages go in circles")
}

// awaitLoad waits for a page that it has not seen before, and marks it as seen.
func awaitLoad(ctx context.Context) error {
	const loaded = `location.protocol !== "about:" && document.readyState === "complete" && !window.walked && (window.walked = true)`
	for {
		// An error means that the page is being replaced, so look again.
		if ok, _ := chromedp.Run(ctx, chromedp.Evaluate[bool](loaded)); ok {
			return nil
		}
		select {
		case <-time.After(loadPoll):
		case <-ctx.Done():
			return fmt.Errorf("the page did not load: %w", ctx.Err())
		}
	}
}

// fillIn fills in the button's form as the simulated shopper does. It returns the
// point to click, or the reason why a click would do nothing.
const fillIn = `(({Step, Fields}) => {
	const button = [...document.querySelectorAll("[data-step]")].find(e => e.dataset.step === Step);
	if (!button) return {problem: "there is no such button"};
	const fields = [...button.form?.elements ?? []];
	for (const field of fields) {
		const typed = Fields?.[field.name];
		if (field.type === "checkbox" || field.type === "radio") {
			if (typed !== undefined) field.checked = field.value === typed;
			else if (field.validity.valueMissing) field.checked = true;
		} else if (typed !== undefined) field.value = typed;
		else if (field.dataset.example) field.value ||= field.dataset.example;
	}
	const invalid = !button.formNoValidate && !button.form?.noValidate && fields.find(f => f.willValidate && !f.validity.valid);
	if (invalid) return {problem: invalid.name + ": " + invalid.validationMessage};
	button.closest("details")?.setAttribute("open", "");
	button.scrollIntoView({block: "center", behavior: "instant"});
	const box = button.getClientRects()[0] ?? {x: -1, y: -1, width: 0, height: 0};
	const x = box.x + box.width / 2, y = box.y + box.height / 2;
	return button.contains(document.elementFromPoint(x, y)) ? {x, y} : {problem: "the button is hidden or covered"};
})`

func click(ctx context.Context, move Move) error {
	argument, err := json.Marshal(move)
	if err != nil {
		return err
	}
	type target struct {
		X       float64 `json:"x"`
		Y       float64 `json:"y"`
		Problem string  `json:"problem"`
	}
	at, err := chromedp.Run(ctx, chromedp.Evaluate[target](fillIn+"("+string(argument)+")"))
	if err != nil {
		return err
	} else if at.Problem != "" {
		return errors.New(at.Problem)
	}
	return chromedp.Do(ctx, chromedp.MouseClickXY(at.X, at.Y))
}
