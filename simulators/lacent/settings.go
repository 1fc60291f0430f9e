package lacent

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/lib/strictjson"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/hostlist"
	"paysandbox/internal/sim/ids"
	"paysandbox/internal/sim/message"
)

const (
	healthy   = "OK"
	unhealthy = "NOK"

	longestWindow    = model.Duration(24 * time.Hour)
	longestPending   = model.Duration(365 * 24 * time.Hour)
	highestMaxNonces = 10_000_000
)

// settings is the lacent section of an account.
type settings struct {
	MerchantID      string `json:"merchantId"`
	Username        string `json:"username"`
	Password        string `json:"password"`
	Secret          string `json:"secret"`
	NotificationURL string `json:"notificationUrl"`

	AllowedIPs      []string       `json:"allowedIps"`
	TimestampWindow model.Duration `json:"timestampWindow"`
	MaxNonces       int            `json:"maxNonces"`
	// SignCallbackQuery has a return's signature cover the parameters that the
	// shop put into its callbackUrl.
	SignCallbackQuery bool `json:"signCallbackQuery"`

	Bands       money.Bands    `json:"bands"`
	PendingTime model.Duration `json:"pendingTime"`
	Health      string         `json:"health"`
	Language    string         `json:"language"`

	allowed []netip.Prefix
}

// plainName has no colon or semicolon, because they separate the parts of a header and of the signed string.
var plainName = regexp.MustCompile(`^[!-9<-~]{1,100}$`)

func settingsOf(a *engine.Account) *settings { return a.Settings(name).(*settings) }

func lookupByMerchant(id string) string { return "merchant:" + id }
func lookupByUser(user string) string   { return "user:" + user }

func (s *settings) LookupKeys() []string {
	return []string{lookupByMerchant(s.MerchantID), lookupByUser(s.Username)}
}

const settingNotificationURL = "notificationUrl"

// CallbackURLs implements engine.CallbackSettings.
func (s *settings) CallbackURLs() map[string]string {
	return map[string]string{settingNotificationURL: s.NotificationURL}
}

func (*provider) Credentials(source *ids.Source) map[string]any {
	merchant := "merchant-" + source.Text(12, ids.Lower)
	return map[string]any{
		"merchantId": merchant, "username": merchant,
		"password": source.Text(24, ids.Alphanumeric), "secret": source.Text(32, ids.Alphanumeric),
	}
}

func (*provider) ParseSettings(raw json.RawMessage) (engine.Settings, error) {
	const nameRule = "must be 1 to 100 ASCII characters with no space, colon or semicolon"
	s := &settings{}
	switch err := strictjson.Decode(raw, s); {
	case err != nil:
		return nil, err
	case !plainName.MatchString(s.MerchantID):
		return nil, errors.New("merchantId " + nameRule)
	case !plainName.MatchString(s.Username):
		return nil, errors.New("username " + nameRule)
	case s.Password == "":
		return nil, errors.New("password must not be empty")
	case s.Secret == "":
		return nil, errors.New("secret must not be empty")
	case s.TimestampWindow < model.Duration(time.Second) || s.TimestampWindow > longestWindow:
		return nil, fmt.Errorf("timestampWindow must be from 1s to %s, not %s", longestWindow, s.TimestampWindow)
	case s.MaxNonces < 1 || s.MaxNonces > highestMaxNonces:
		return nil, fmt.Errorf("maxNonces must be from 1 to %d, not %d", highestMaxNonces, s.MaxNonces)
	case s.PendingTime < 0 || s.PendingTime > longestPending:
		return nil, fmt.Errorf("pendingTime must be from 0s to %s, not %s", longestPending, s.PendingTime)
	case s.Health != healthy && s.Health != unhealthy:
		return nil, fmt.Errorf("health is %.100q: use %s or %s", s.Health, healthy, unhealthy)
	}
	if err := message.CheckURL(s.NotificationURL); err != nil && s.NotificationURL != "" {
		return nil, fmt.Errorf("notificationUrl %w", err)
	}
	for i, text := range s.AllowedIPs {
		prefix, err := hostlist.ParseNetwork(text)
		if err != nil {
			return nil, fmt.Errorf("allowedIps[%d] is %.100q: write an address or a range, such as 192.0.2.7 or 10.0.0.0/8",
				i, text)
		}
		s.allowed = append(s.allowed, prefix)
	}
	return s, cmp.Or(model.CheckChoice("language", s.Language, checkout.Languages()...), s.Bands.Check(outcomes()...))
}

func (s *settings) allows(address netip.Addr) bool {
	address = address.Unmap().WithZone("")
	return slices.ContainsFunc(s.allowed, func(p netip.Prefix) bool { return p.Contains(address) })
}
