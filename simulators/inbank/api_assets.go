package inbank

import (
	"slices"
	"strings"

	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
)

func assetList(s *session) object {
	d, assets := &s.Data, []any{}
	if d.Rental != nil {
		for _, a := range d.Rental.Assets {
			assets = append(assets, contractAsset(a))
		}
	}
	return object{
		"uuid": d.Contract.UUID, "customerUuid": d.CustomerUUID, "productType": strings.ToUpper(d.ProductType),
		"referenceNumber": d.Contract.Number, "applicationReferenceUuid": d.ApplicationUUID, "status": d.Contract.State,
		"contractTermsUuid": d.Contract.TermsUUID, "contractTermsDetails": object{"period": d.Period, "assets": assets},
	}
}

func assetView(a asset) object {
	kind := "CATEGORY_BASED"
	if a.ModelID != "" {
		kind = "MODEL_BASED"
	}
	return object{
		"type": kind, "modelId": orNull(a.ModelID), "categoryCode": orNull(a.Category), "modelName": a.Name,
		"netPrice": a.Net, "grossPrice": a.Gross,
	}
}

func contractAsset(a asset) object {
	identifiers := []any{}
	for _, kind := range []string{identifierIMEI, identifierSerial} {
		if identifier := a.Identifiers[kind]; identifier != "" {
			identifiers = append(identifiers, object{"identifierType": kind, "identifier": identifier})
		}
	}
	view := assetView(a)
	view["uuid"] = a.UUID
	view["identifierTypes"] = append([]string{}, a.Needs...)
	view["identifiers"] = identifiers
	return view
}

// identifyAsset is the route of guide 3.04, which names the device.
func identifyAsset(call *gateway.Call, tx *engine.Tx) (gateway.Reply, error) {
	uuid := call.Vars["asset"]
	s, err := loadByAlias(tx, assetAlias(uuid))
	if err != nil {
		return gateway.Reply{}, notFound("",
			"this shop has no asset %.100q: take its uuid from the contract, read with contractTermsDetails=true", uuid)
	}
	call.About(tx, &s.Payment)
	assets := s.Data.Rental.Assets
	named := assets[slices.IndexFunc(assets, func(a asset) bool { return a.UUID == uuid })]
	if !named.isHero() {
		call.Warn("this asset is an add-on, and needs no identifiers: send them for the one that lists identifierTypes")
		return ok(contractAsset(named))
	}
	return identifyHero(call, tx, s, bodyOf(call))
}

// identifyRental is the route of guide 4.01, which names the contract.
func identifyRental(call *gateway.Call, tx *engine.Tx, s *session) (gateway.Reply, error) {
	return identifyHero(call, tx, s, bodyOf(call).get("asset_identifiers"))
}

func identifyHero(call *gateway.Call, tx *engine.Tx, s *session, identifiers field) (gateway.Reply, error) {
	if err := call.Valid(); err != nil {
		return gateway.Reply{}, err
	}
	if !s.Data.contractIs(stateSigned, stateActivated) {
		r := refuseInState("can_not_identify",
			"the contract is %s: send identifiers once the session is granted", s.Data.Contract.State)
		r.Assumption = "that identifiers are taken only for a signed or an activated contract"
		return gateway.Reply{}, r
	}
	for _, item := range identifiers.items() {
		identify(tx, s, item.get("identifier_type").text(), item.get("identifier").text())
	}
	return ok(contractAsset(*s.Data.Rental.hero()))
}
