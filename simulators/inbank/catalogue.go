package inbank

import (
	"errors"
	"fmt"
	"slices"

	"paysandbox/internal/lib/money"
)

// Kinds of identifier that a device has.
const (
	identifierIMEI   = "IMEI"
	identifierSerial = "SERIAL_NUMBER"
)

const assumedModels = "the account's catalogue, which the setting inbank.models changes"

// assetModel is a device that the shop has agreed with Inbank to rent out. Its
// price limits are on the whole rental, add-ons included.
type assetModel struct {
	ID                      string       `json:"id"`
	Name                    string       `json:"name"`
	EAN                     string       `json:"ean"`
	ManufacturerProductCode string       `json:"manufacturerProductCode"`
	Periods                 []int        `json:"periods"`
	IdentifierTypes         []string     `json:"identifierTypes"`
	TradeIn                 bool         `json:"tradeIn"`
	AddOns                  []addOnRange `json:"addOns"`
	priceRange
}

type addOnRange struct {
	CategoryCode string `json:"categoryCode"`
	priceRange
}

type priceRange struct {
	MinNetPrice money.Cents `json:"minNetPrice"`
	MaxNetPrice money.Cents `json:"maxNetPrice"`
}

func (r priceRange) holds(net money.Cents) bool { return net >= r.MinNetPrice && net <= r.MaxNetPrice }
func (r priceRange) valid() bool {
	return r.MinNetPrice >= 0 && r.MaxNetPrice > 0 && r.holds(r.MinNetPrice)
}

// rentalRate gives monthly payments as shares of net prices.
type rentalRate struct {
	Period    int        `json:"period"`
	Device    money.Rate `json:"device"`
	Insurance money.Rate `json:"insurance"` // of the device
	AddOn     money.Rate `json:"addOn"`
}

func isAddOnCategory(code string) bool {
	return code == "add_on" || code == "shipping_fee" || code == "copying_fee"
}

func (s *settings) findModel(matches func(assetModel) bool) *assetModel {
	if i := slices.IndexFunc(s.Models, matches); i >= 0 {
		return &s.Models[i]
	}
	return nil
}

func (s *settings) modelByID(id string) *assetModel {
	return s.findModel(func(m assetModel) bool { return m.ID == id })
}

func (s *settings) rate(period int) (rentalRate, bool) {
	for _, r := range s.RentalRates {
		if r.Period == period {
			return r, true
		}
	}
	return rentalRate{}, false
}

func (s *settings) rentalPeriods() (periods []int) {
	for _, r := range s.RentalRates {
		periods = append(periods, r.Period)
	}
	return periods
}

func (s *settings) checkCatalogue() error {
	periods := s.rentalPeriods()
	if len(periods) == 0 || slices.Min(periods) < 1 || slices.Max(periods) > longestPeriod {
		return fmt.Errorf("rentalRates must have periods from 1 to %d months", longestPeriod)
	}
	for i, m := range s.Models {
		if err := s.checkModel(m); err != nil {
			return fmt.Errorf("models[%d] %w", i, err)
		}
	}
	return nil
}

func (s *settings) checkModel(m assetModel) error {
	hasNoRate := func(period int) bool { return !slices.Contains(s.rentalPeriods(), period) }
	isBadIdentifier := func(kind string) bool { return kind != identifierIMEI && kind != identifierSerial }
	isBadAddOn := func(a addOnRange) bool { return !isAddOnCategory(a.CategoryCode) || !a.valid() }
	switch {
	case m.ID == "" || m.Name == "":
		return errors.New("needs an id and a name")
	case len(m.Periods) == 0 || slices.ContainsFunc(m.Periods, hasNoRate):
		return fmt.Errorf("needs periods from among those of rentalRates: %s", listPeriods(s.rentalPeriods()))
	case !m.valid():
		return errors.New("needs a minNetPrice of 0 or more, and a maxNetPrice that is no lower")
	case len(m.IdentifierTypes) == 0 || slices.ContainsFunc(m.IdentifierTypes, isBadIdentifier):
		return fmt.Errorf("needs identifierTypes: %s, %s or both", identifierIMEI, identifierSerial)
	case slices.ContainsFunc(m.AddOns, isBadAddOn):
		return errors.New("has an add-on without a price range, or whose categoryCode is not add_on, shipping_fee or copying_fee")
	}
	return nil
}

// Kinds of identifier that a model is found by.
const (
	byEAN         = "EAN"
	byProductCode = "MANUFACTURER_PRODUCT_CODE"
)

func (m assetModel) identifiers() map[string]string {
	return map[string]string{byEAN: m.EAN, byProductCode: m.ManufacturerProductCode}
}
