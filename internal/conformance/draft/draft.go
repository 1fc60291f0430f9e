// Package draft writes a conformance.yaml from a browser's recording of one purchase.
//
// It does not take the recording's word for anything. It makes each request
// again, buys through what it has written, and keeps what is seen to work.
// The recording is untrusted: only its paths are used, and only on the shop.
package draft

import (
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

// Options are what a recording does not tell.
type Options struct {
	// ShopURL is where the shop is now.
	ShopURL string
	// NotificationURL is the shop's route for callbacks, if the sandbox does not know it.
	NotificationURL string
	// Sandbox has the keys of the file's sandbox section, and Shop more keys for its shop section.
	Sandbox, Shop map[string]any
	// CA lists the files of the CAs to trust.
	CA []string
	// Found hears of each thing that has been worked out.
	Found func(what, detail string)
}

// Draft is a conformance.yaml.
type Draft struct {
	Text []byte
	// ToDo says what could not be worked out, and what to do about each. The text has the same.
	ToDo []string
	// Complete is set if nothing that every run needs is among those.
	Complete bool
	// Variables are those that the text reads, with the recording's values. Those are secret.
	Variables map[string]string
}

// drafter holds what has been learnt so far.
type drafter struct {
	Options
	visit  *Visit
	envs   []*driver.Env
	driver *driver.Driver // of the provider, once that is known
	config shop.Config
	shop   *shop.Shop

	standIns *strings.Replacer
	// keepAddress is set if the shop takes no made-up address.
	keepAddress bool
	names       map[string]bool
	variables   map[string]string

	start, login *script
	// last is the step of start that gives the link to the provider.
	last            *step
	read            *reading
	notificationURL string
	// renamed has the name that the file calls id.
	renamed string
	toDo    []task
}

// task is something for the user to do, and the key of the file at which it is marked.
type task struct {
	key, text string
	essential bool
}

// Write works out the file. It places about a dozen orders, and pays one.
func Write(ctx context.Context, visit *Visit, envs []*driver.Env, opts Options) (*Draft, error) {
	d := &drafter{
		Options: opts, visit: visit, standIns: standIns(visit.checkout), variables: map[string]string{},
		config: shop.Config{URL: opts.ShopURL, Variables: map[string]string{}, Sandbox: []string{envs[0].Sandbox.BaseURL, visit.Sandbox}},
	}
	for _, name := range visit.Providers {
		d.envs = append(d.envs, envs[slices.IndexFunc(envs, func(env *driver.Env) bool { return env.Profile.Name == name })])
	}
	d.shop = shop.New(d.config, envs[0].Client)
	d.driver = driver.New(d.envs[0], driver.Options{Diagnosing: true})
	// What a failure leaves in the sandbox concerns only the trial orders.
	defer func() { _, _ = d.driver.Close(ctx) }()
	if err := d.learn(ctx); err != nil {
		return nil, fmt.Errorf("%s", d.redacted(err.Error()))
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return d.finish(), nil
}

func (d *drafter) learn(ctx context.Context) error {
	second, err := d.learnCheckout(ctx)
	if err != nil || second == nil {
		return err
	}
	d.found("provider", "%s, which was asked for %s EUR", d.driver.Env.Profile.Title, euros(second.amount))
	if err := d.registerNotifications(ctx); err != nil {
		return err
	}
	fresh := d.freshSpots(second)
	d.learnAmount(second.amount)
	if err := d.learnReading(ctx, d.orderPages(ctx, fresh, second)); err != nil {
		return err
	}
	d.learnID(fresh)
	if d.read != nil {
		d.reportReading()
	}
	d.prune(ctx, second.amount)
	d.found("checkout", "%d of the recording's %d requests are needed", len(d.start.steps), d.visit.recorded)
	return nil
}

func (d *drafter) found(what, format string, args ...any) {
	d.Found(what, d.redacted(fmt.Sprintf(format, args...)))
}

// needs notes something without which the suite cannot run.
func (d *drafter) needs(key, format string, args ...any) {
	d.toDo = append(d.toDo, task{key, d.redacted(fmt.Sprintf(format, args...)), true})
}

// suggests notes something that would make the verdict worth more.
func (d *drafter) suggests(key, format string, args ...any) {
	d.toDo = append(d.toDo, task{key, d.redacted(fmt.Sprintf(format, args...)), false})
}

// redacted takes out of a message what a shop's answer may have quoted.
func (d *drafter) redacted(text string) string {
	secrets := slices.Clone(d.visit.secrets)
	for _, value := range d.variables {
		secrets = append(secrets, value)
	}
	for _, r := range slices.Concat(d.visit.checkout, d.visit.afterwards) {
		for _, f := range fieldsOf(r.Entry) {
			if isToken(f.name, f.value) {
				secrets = append(secrets, f.value)
			}
		}
	}
	return result.NewRedactor(secrets...).Text(text)
}

// notificationKeys gives the account's settings that can hold a provider's callback
// URL, its own first. Inbank has none, since each session names the URL.
func notificationKeys(provider string) []string {
	return map[string][]string{
		"lacent": {"notificationUrl"}, "linkpay": {"notificationUrl"}, "everypay": {"apiNotificationUrl", "notificationUrl"},
	}[provider]
}

// registerNotifications finds the callback URL, which no browser ever sees.
func (d *drafter) registerNotifications(ctx context.Context) error {
	env := d.driver.Env
	keys := notificationKeys(env.Profile.Name)
	if keys == nil {
		return nil
	}
	var settings map[string]any
	if err := env.Account.Section(env.Profile.Simulator, &settings); err != nil {
		return err
	}
	address := d.NotificationURL
	if strings.HasPrefix(address, "/") {
		address = d.ShopURL + address
	}
	for _, key := range keys {
		known, _ := settings[key].(string)
		// The account may still have the URL of another shop.
		if u, err := url.Parse(known); address == "" && err == nil && d.isShop(u) {
			address = known
		}
	}
	if address == "" {
		d.needs("notificationUrls", "Give the route at which the shop takes %s's callbacks as shop.notificationUrls.%s. No browser sees it, so no recording has it. "+
			"With --notification-url PATH, init fills it in.", env.Profile.Title, env.Profile.Name)
		return nil
	}
	d.notificationURL = address
	if u, err := url.Parse(address); err == nil && httpclient.Under(d.ShopURL, u) {
		d.notificationURL = u.RequestURI()
	}
	_, err := env.Set(ctx, keys[0], address)
	return err
}

// isShop allows for a sandbox in a container, which knows the shop by another name.
func (d *drafter) isShop(u *url.URL) bool {
	own, _ := url.Parse(d.ShopURL) // the caller has checked it
	return u.Host != "" && (u.Port() == own.Port() || !d.driver.Env.Client.Owns(u))
}

func (d *drafter) finish() *Draft {
	draft := &Draft{Text: d.yaml(), Complete: true, Variables: map[string]string{}}
	for _, t := range d.toDo {
		draft.ToDo = append(draft.ToDo, t.text)
		draft.Complete = draft.Complete && !t.essential
	}
	for _, name := range d.usedVariables() {
		draft.Variables[name] = d.variables[name]
	}
	return draft
}
