package preflight

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
)

const (
	neverCalled       = "the shop never called this sandbox"
	credentialsAdvice = "`sandbox config` prints the default credentials; to keep the shop's own, put them under account in conformance.yaml"
)

func (p *purchase) link(ctx context.Context) (string, error) {
	failure := plain(p.FindPayment(ctx, p.order, p.Started))
	if failure == nil && p.order.Payment == "" {
		return "the shop's link leads to the sandbox", p.strangeHost()
	}
	if failure == nil {
		return "the shop's call was accepted", nil
	}
	calls, err := p.Requests(ctx)
	if err != nil {
		return "", err
	}
	if p.order.Refusal == "" && p.order.RedirectURL != "" {
		if len(calls) == 0 && p.Env.Has(driver.TraitCreate) {
			return "", fmt.Errorf("%s: %w", neverCalled, failure)
		}
		return "", failure
	}
	for _, call := range slices.Backward(calls) {
		if call.Cause != "" {
			return "", p.refused(call)
		}
	}
	switch {
	case !p.Env.Has(driver.TraitCreate):
		return "", errors.New("the start hook gives no link; the shop's log should say why")
	case len(calls) == 0:
		return "", fmt.Errorf("%s; set its %s host to %s, or to the name by which the shop reaches that", neverCalled, p.Env.Profile.Title, p.Env.Sandbox.BaseURL)
	}
	return "", errors.New("the sandbox accepted the shop's call, but the start hook gives no redirectUrl; see where it takes that from, and the shop's log")
}

// strangeHost doubts a link under a name that the harness does not know. It is
// not opened to find out, since it could be the real provider's.
func (p *purchase) strangeHost() error {
	link, err := url.Parse(p.order.RedirectURL)
	if err != nil || p.Env.Shop.InSandbox(link) {
		return err
	}
	return result.Unchecked("the shop's link leads to %s, and the harness opens it at %s instead; if those are not the same sandbox, the shop's shoppers never reach this one",
		link.Host, p.Env.Sandbox.BaseURL)
}

// statusQuery says what the sandbox knows of a shop that has had its callback,
// and may have asked for the payment's status.
func (p *purchase) statusQuery(ctx context.Context) string {
	calls, err := p.Requests(ctx)
	// Where the shop creates no payment, the log also has the shopper's visits to its links.
	calls = slices.DeleteFunc(slices.Clone(calls), func(r model.Request) bool { return r.Role != model.RoleCreate && r.Role != model.RoleStatus })
	switch {
	case err != nil:
		return "\n" + err.Error()
	case len(calls) == 0:
		return fmt.Sprintf("\n%s, so if it asks for a payment's status, set its %s host to %s", neverCalled, p.Env.Profile.Title, p.Env.Sandbox.BaseURL)
	case calls[len(calls)-1].Cause != "":
		return "\n" + p.refused(calls[len(calls)-1]).Error()
	}
	return ""
}

func (p *purchase) refused(call model.Request) error {
	if call.Cause != model.CauseAuth {
		return errors.New(driver.DescribeRefusal(call))
	}
	// A hint can go on to quote all that was signed.
	call.Hint = httpclient.Excerpt(call.Hint)
	return fmt.Errorf("the shop's secret or another credential differs from the sandbox account %q, or it signs wrongly: %s\n%s",
		p.Env.Account.Name, driver.DescribeRefusal(call), credentialsAdvice)
}

func isAttempt(e model.Event) bool { return e.Kind == model.EventCallback && e.Exchange != nil }

func (p *purchase) callback(ctx context.Context) (string, error) {
	payment, err := p.AwaitCallbacks(ctx, p.order)
	if err != nil {
		return "", err
	}
	i := slices.IndexFunc(payment.Timeline, isAttempt)
	if i < 0 {
		return "", errors.New("the sandbox has no URL to send the callback to; the shop's request or its notificationUrls must give one")
	}
	e := *payment.Timeline[i].Exchange
	address, _, _ := strings.Cut(e.Request.URL, "?")
	p.callbackURL = address
	got := fmt.Sprintf("the callback to %s got %s", address, httpclient.Answer(e))
	status := httpclient.Status(e)
	switch {
	case httpclient.Acknowledged(e):
		return got, nil
	case status == 0 && strings.Contains(e.Error, "certificate"):
		return "", fmt.Errorf("the sandbox does not trust %s (%s); %s, or for a running sandbox with its --callback-ca", address, e.Error, httpclient.TrustAdvice)
	case status == 0:
		return "", fmt.Errorf("the sandbox cannot reach the callback URL %s (%s); give the shop an address at which the sandbox sees it, which between containers is not localhost", address, e.Error)
	case status < http.StatusBadRequest:
		return "", fmt.Errorf("%s, and a provider follows no redirect; is the route behind a login, or is its URL not the final one?", got)
	case status == http.StatusNotFound || status == http.StatusMethodNotAllowed:
		return "", fmt.Errorf("%s; is that the shop's callback route, and does it take a %s?", got, e.Request.Method)
	case status < http.StatusInternalServerError:
		return "", fmt.Errorf("%s; %s, or the route wants a CSRF token or a login", got, p.secretAdvice())
	}
	return "", fmt.Errorf("%s; the shop's log should say why%s", got, p.statusQuery(ctx))
}

func (p *purchase) secretAdvice() string {
	return fmt.Sprintf("most likely the shop's secret or id differs from that of the sandbox account %q", p.Env.Account.Name)
}

// reach tries the way that the suite's own messages take. It asks for the root,
// so that the shop has nothing to act on.
func (p *purchase) reach(ctx context.Context) (string, error) {
	u, err := url.Parse(p.callbackURL)
	if err != nil {
		return "", err
	}
	origin := u.Scheme + "://" + u.Host
	_, err = p.Env.Client.Do(ctx, httpclient.Call{Message: model.Message{Method: http.MethodHead, URL: origin + "/"}})
	_, unreached := errors.AsType[*httpclient.UnreachedError](err)
	switch {
	case !unreached:
		return "it can send messages to " + origin, nil
	case !p.Env.Client.Owns(u) || httpclient.Untrusted(err):
		return "", err
	}
	return "", fmt.Errorf("the sandbox reaches %s, but the harness does not (%w); say where to connect instead, as in --shop-host %s=localhost:3000", origin, err, u.Host)
}
