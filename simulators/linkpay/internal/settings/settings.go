// Package settings reads and checks the linkpay section of an account. The
// portal's objects are part of it, so that a config file and the control API
// set the same thing.
package settings

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/lib/strictjson"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/ids"
	"paysandbox/internal/sim/message"
	"paysandbox/internal/sim/signature"
	"paysandbox/simulators/linkpay/internal/mail"
)

// Provider is the simulator's name in routes, settings and reports.
const Provider = "linkpay"

// The three shapes of a payment's callback.
const (
	StyleSHA1      = "form-sha1"
	StyleSHA256    = "form-sha256"
	StyleReference = "reference"
)

const (
	maxChargeRetries = 30
	maxWait          = model.Duration(365 * 24 * time.Hour)
)

// Settings is one account's section.
type Settings struct {
	APIUsername        string `json:"apiUsername"`
	APISecret          string `json:"apiSecret"`
	ShopName           string `json:"shopName"`
	NotificationURL    string `json:"notificationUrl"`
	APINotificationURL string `json:"apiNotificationUrl"`
	SubscriptionURL    string `json:"subscriptionUrl"`
	CallbackStyle      string `json:"callbackStyle"`

	URLChangeableFields  bool             `json:"urlChangeableFields"`
	Subscriptions        bool             `json:"subscriptions"`
	UniqueOrderReference bool             `json:"uniqueOrderReference"`
	AttemptLifetime      model.Duration   `json:"attemptLifetime"`
	ChargeRetries        []model.Duration `json:"chargeRetries"` // the gap before each retry
	SMTP                 struct {
		Address string `json:"address"`
		From    string `json:"from"`
	} `json:"smtp"`
	Bands money.Bands `json:"bands"`
	Cards []TestCard  `json:"cards"`

	Banks       []Bank         `json:"banks"`
	BankBands   money.Bands    `json:"bankBands"`   // for a bank payment, they come before Bands
	PendingTime model.Duration `json:"pendingTime"` // how long a payment stays sent_for_processing

	ProcessingAccounts map[string]*ProcessingAccount `json:"processingAccounts"`
	Terms              map[string]*Terms             `json:"terms"`
	Plans              map[string]*Plan              `json:"plans"`
	// A link is merged with its template as JSON, so both are kept as written.
	RawTemplates map[string]json.RawMessage `json:"templates"`
	RawLinks     map[string]json.RawMessage `json:"links"`
	// StandardLinks makes a link of a template, by giving it a token. Every
	// account inherits the default templates, but needs tokens of its own.
	StandardLinks map[string]string `json:"standardLinks"`

	// Parse makes these from the raw ones. The reader of config files finds them by their names, to learn the keys.
	Templates map[string]*Link `json:"-"`
	Links     map[string]*Link `json:"-"`
}

var (
	plainToken = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$`)
	plainText  = regexp.MustCompile(`^[!-~]{1,200}$`)
)

// Of returns an account's settings.
func Of(account *engine.Account) *Settings { return account.Settings(Provider).(*Settings) }

// UserKey and LinkKey are the keys by which a request finds its account.
func UserKey(username string) string { return "user:" + username }
func LinkKey(token string) string    { return "link:" + token }

// LookupKeys implements engine.Settings.
func (s *Settings) LookupKeys() []string {
	keys := []string{UserKey(s.APIUsername)}
	for token := range s.Links {
		keys = append(keys, LinkKey(token))
	}
	return keys
}

// The settings that say where callbacks go.
const (
	KeyNotificationURL    = "notificationUrl"
	KeyAPINotificationURL = "apiNotificationUrl"
	KeySubscriptionURL    = "subscriptionUrl"
)

// CallbackURLs implements engine.CallbackSettings.
func (s *Settings) CallbackURLs() map[string]string {
	return map[string]string{
		KeyNotificationURL:    s.NotificationURL,
		KeyAPINotificationURL: cmp.Or(s.APINotificationURL, s.NotificationURL),
		KeySubscriptionURL:    s.SubscriptionURL,
	}
}

// SigningKey signs links and callbacks.
func (s *Settings) SigningKey() signature.Key {
	return signature.Key{Name: "linkpay.apiSecret", Value: s.APISecret}
}

// Keys are the values that a shop may sign with, rightly or by mistake.
func (s *Settings) Keys() []signature.Key {
	return []signature.Key{s.SigningKey(), {Name: "linkpay.apiUsername", Value: s.APIUsername, Public: true}}
}

// NewToken makes a token of 10 characters. Real ones have 6 or 10, and the longer are less likely to collide.
func NewToken(source *ids.Source) string { return source.Text(10, ids.Lower) }

// Parse reads and checks a section.
func Parse(raw json.RawMessage) (*Settings, error) {
	s := &Settings{}
	if err := strictjson.Decode(raw, s); err != nil {
		return nil, err
	}
	// The order matters, since each kind of object refers to those before it.
	return s, cmp.Or(
		s.check(),
		s.Bands.Check(Outcomes()...),
		checkCards(s.Cards),
		s.checkBanks(),
		checkEach("processingAccounts", s.ProcessingAccounts, (*ProcessingAccount).check),
		checkEach("terms", s.Terms, (*Terms).check),
		checkEach("plans", s.Plans, s.completePlan),
		s.resolveLinks(),
	)
}

func (s *Settings) check() error {
	impossible := func(wait model.Duration) bool { return wait <= 0 || wait > maxWait }
	switch {
	case !plainToken.MatchString(s.APIUsername):
		return fmt.Errorf("apiUsername must be 1 to 64 letters, digits, dashes or underscores, not %.100q", s.APIUsername)
	case !plainText.MatchString(s.APISecret):
		return errors.New("apiSecret must be 1 to 200 ASCII characters with no space")
	case impossible(s.AttemptLifetime):
		return fmt.Errorf("attemptLifetime must be above 0 and at most %s, not %s", maxWait, s.AttemptLifetime)
	case impossible(s.PendingTime):
		return fmt.Errorf("pendingTime must be above 0 and at most %s, not %s", maxWait, s.PendingTime)
	case len(s.ChargeRetries) > maxChargeRetries || slices.ContainsFunc(s.ChargeRetries, impossible):
		return fmt.Errorf("chargeRetries must be at most %d gaps, each above 0 and at most %s", maxChargeRetries, maxWait)
	case !mail.IsAddress(s.SMTP.From):
		return fmt.Errorf("smtp.from must be an e-mail address, not %.100q", s.SMTP.From)
	}
	return cmp.Or(
		model.CheckChoice("callbackStyle", s.CallbackStyle, StyleSHA1, StyleSHA256, StyleReference),
		checkIfSet("notificationUrl", s.NotificationURL, message.CheckURL),
		checkIfSet("apiNotificationUrl", s.APINotificationURL, message.CheckURL),
		checkIfSet("subscriptionUrl", s.SubscriptionURL, message.CheckURL),
		checkIfSet("smtp.address", s.SMTP.Address, mail.CheckServer),
	)
}
