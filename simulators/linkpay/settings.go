package linkpay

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
	"paysandbox/simulators/linkpay/internal/mail"
)

// The three shapes of a payment's callback.
const (
	styleSHA1      = "form-sha1"
	styleSHA256    = "form-sha256"
	styleReference = "reference"
)

const (
	maxObjects       = 1000 // of each kind that the portal has
	maxChargeRetries = 30
	maxWait          = model.Duration(365 * 24 * time.Hour)
)

// settings is the linkpay section of an account. The portal's objects are part
// of it, so that a config file and the control API set the same thing.
type settings struct {
	APIUsername     string `json:"apiUsername"`
	APISecret       string `json:"apiSecret"`
	ShopName        string `json:"shopName"`
	NotificationURL string `json:"notificationUrl"`
	SubscriptionURL string `json:"subscriptionUrl"`
	CallbackStyle   string `json:"callbackStyle"`

	URLChangeableFields  bool             `json:"urlChangeableFields"`
	Subscriptions        bool             `json:"subscriptions"`
	UniqueOrderReference bool             `json:"uniqueOrderReference"`
	AttemptLifetime      model.Duration   `json:"attemptLifetime"`
	ChargeRetries        []model.Duration `json:"chargeRetries"` // the gap before each
	SMTP                 struct {
		Address string `json:"address"`
		From    string `json:"from"`
	} `json:"smtp"`
	Bands money.Bands `json:"bands"`
	Cards []testCard  `json:"cards"`

	ProcessingAccounts map[string]*processingAccount `json:"processingAccounts"`
	Terms              map[string]*terms             `json:"terms"`
	Plans              map[string]*plan              `json:"plans"`
	// A link is laid over its template as JSON, so both are kept as written.
	Templates map[string]json.RawMessage `json:"templates"`
	Links     map[string]json.RawMessage `json:"links"`
	// StandardLinks makes a link of a template, by giving it a token. Every
	// account inherits the default templates, but needs tokens of its own.
	StandardLinks map[string]string `json:"standardLinks"`

	templates, links map[string]*link
}

var (
	plainToken = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$`)
	plainText  = regexp.MustCompile(`^[!-~]{1,200}$`)
)

func settingsOf(a *engine.Account) *settings { return a.Settings(name).(*settings) }

func userIdentity(username string) string { return "user:" + username }
func linkIdentity(token string) string    { return "link:" + token }

func (s *settings) LookupKeys() []string {
	identities := []string{userIdentity(s.APIUsername)}
	for token := range s.links {
		identities = append(identities, linkIdentity(token))
	}
	return identities
}

// newToken has the longer of the two lengths seen, so that accounts do not collide.
func newToken(source *ids.Source) string { return source.Text(10, ids.Lower) }

func (*provider) Credentials(source *ids.Source) map[string]any {
	return map[string]any{
		"apiUsername": source.Text(16, ids.Hex), "apiSecret": source.Text(32, ids.Hex),
		"standardLinks": map[string]string{"invoice": newToken(source), "open": newToken(source), "subscription": newToken(source)},
	}
}

func (*provider) ParseSettings(raw json.RawMessage) (engine.Settings, error) {
	s := &settings{}
	if err := strictjson.Decode(raw, s); err != nil {
		return nil, err
	}
	// In this order, since each kind refers to those before it.
	return s, cmp.Or(
		s.check(), s.Bands.Check(outcomes()...), checkCards(s.Cards),
		checkEach("processingAccounts", s.ProcessingAccounts, (*processingAccount).check),
		checkEach("terms", s.Terms, (*terms).check),
		checkEach("plans", s.Plans, s.completePlan),
		s.resolveLinks(),
	)
}

func (s *settings) check() error {
	impossible := func(wait model.Duration) bool { return wait <= 0 || wait > maxWait }
	switch {
	case !plainToken.MatchString(s.APIUsername):
		return fmt.Errorf("apiUsername must be 1 to 64 letters, digits, dashes or underscores, not %.100q", s.APIUsername)
	case !plainText.MatchString(s.APISecret):
		return errors.New("apiSecret must be 1 to 200 ASCII characters with no space")
	case impossible(s.AttemptLifetime):
		return fmt.Errorf("attemptLifetime must be above 0 and at most %s, not %s", maxWait, s.AttemptLifetime)
	case len(s.ChargeRetries) > maxChargeRetries || slices.ContainsFunc(s.ChargeRetries, impossible):
		return fmt.Errorf("chargeRetries must be at most %d gaps, each above 0 and at most %s", maxChargeRetries, maxWait)
	case !mail.IsAddress(s.SMTP.From):
		return fmt.Errorf("smtp.from must be an e-mail address, not %.100q", s.SMTP.From)
	}
	return cmp.Or(
		model.CheckChoice("callbackStyle", s.CallbackStyle, styleSHA1, styleSHA256, styleReference),
		checkIfSet("notificationUrl", s.NotificationURL, message.CheckURL),
		checkIfSet("subscriptionUrl", s.SubscriptionURL, message.CheckURL),
		checkIfSet("smtp.address", s.SMTP.Address, mail.CheckServer),
	)
}
