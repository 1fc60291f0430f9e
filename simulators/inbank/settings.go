package inbank

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"time"

	"github.com/shopspring/decimal"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/lib/strictjson"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/ids"
	"paysandbox/internal/sim/store"
)

// settings is the inbank section of an account.
type settings struct {
	ShopUUID        string         `json:"shopUuid"`
	APIKey          string         `json:"apiKey"`
	ShopName        string         `json:"shopName"`
	SessionLifetime model.Duration `json:"sessionLifetime"`
	Bands           money.Bands    `json:"bands"`
	Products        []product      `json:"products"`
	VATRate         money.Rate     `json:"vatRate"`
	RentalRates     []rentalRate   `json:"rentalRates"`
	Models          []assetModel   `json:"models"`
}

var (
	pathSegment = regexp.MustCompile(`^[A-Za-z0-9_][A-Za-z0-9._-]{0,99}$`)
	bearerToken = regexp.MustCompile(`^[!-~]{1,200}$`)
)

func settingsOf(a *engine.Account) *settings { return a.Settings(name).(*settings) }

func lookupByShop(uuid string) string { return "shop:" + uuid }

// A key is looked up by its digest, so that timing tells nothing about it.
func lookupByKey(key string) string { return "key:" + store.Digest(key) }

func (s *settings) LookupKeys() []string {
	return []string{lookupByShop(s.ShopUUID), lookupByKey(s.APIKey)}
}

func (*provider) Credentials(source *ids.Source) map[string]any {
	return map[string]any{"shopUuid": source.UUID(), "apiKey": source.Text(32, ids.Hex)}
}

func (*provider) ParseSettings(raw json.RawMessage) (engine.Settings, error) {
	s := &settings{}
	switch err := strictjson.Decode(raw, s); {
	case err != nil:
		return nil, err
	case !pathSegment.MatchString(s.ShopUUID):
		return nil, fmt.Errorf("shopUuid must be a UUID, or other letters, digits and dashes; got %.100q", s.ShopUUID)
	case !bearerToken.MatchString(s.APIKey):
		return nil, errors.New("apiKey must be 1 to 200 ASCII characters with no space")
	case s.SessionLifetime <= 0 || s.SessionLifetime > model.Duration(10*365*24*time.Hour):
		return nil, fmt.Errorf("sessionLifetime must be above 0 and at most 3650d, not %s", s.SessionLifetime)
	}
	return s, cmp.Or(s.Bands.Check(outcomes()...), s.checkProducts(), s.checkCatalogue())
}

func (s *settings) vatFactor() decimal.Decimal { return s.VATRate.Add(decimal.NewFromInt(1)) }

func (s *settings) gross(net money.Cents) money.Cents { return net.Times(s.vatFactor()) }
func (s *settings) net(gross money.Cents) money.Cents { return gross.Over(s.vatFactor()) }
