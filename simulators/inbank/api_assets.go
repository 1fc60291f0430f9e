package inbank

import (
	"maps"
	"slices"
	"strings"

	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/openapi"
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
		call.WarnAssumption("that an add-on's identifiers are ignored",
			"this asset is an add-on, and needs no identifiers: send them for the one that lists identifierTypes")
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
		call.WarnAssumption("that identifiers are taken whatever the contract's state",
			"the contract is %s: send identifiers once the session is granted", s.Data.Contract.State)
	}
	for _, item := range identifiers.items() {
		found := readIdentifiers(item, s.Data.Rental)
		if len(found) == 0 {
			item.get("identifier").fail(openapi.RuleValue, "must be text that is not blank")
		}
		for _, kind := range slices.Sorted(maps.Keys(found)) {
			identify(tx, s, kind, found[kind])
		}
	}
	if err := call.Valid(); err != nil {
		return gateway.Reply{}, err
	}
	return ok(contractAsset(*s.Data.Rental.hero()))
}

// readIdentifiers finds the identifiers in one item, by their kind. Guide 3.04
// does not give the item's keys, so a kind may be any value, as in
// {"type": "IMEI", "value": "1"}, or a key, as in {"imei": "1"}.
func readIdentifiers(item field, b *basket) map[string]string {
	found := map[string]string{}
	var kind, identifier string
	members, _ := item.value.(object)
	for _, key := range slices.Sorted(maps.Keys(members)) {
		text := item.child(key, members[key]).text()
		switch {
		case strings.TrimSpace(text) == "":
		case identifierKind(key) != "":
			found[identifierKind(key)] = text
		case identifierKind(text) != "":
			kind = identifierKind(text)
		case key == "identifier" || key == "value" || identifier == "":
			identifier = text
		}
	}
	if identifier == "" || len(found) > 0 {
		return found
	}
	if kind == "" {
		// The item names no kind, so it is taken for the next one that the device lacks.
		kind = slices.Concat(b.missingIdentifiers(), b.hero().Needs)[0]
	}
	return map[string]string{kind: identifier}
}

// identifierKind recognises the name of a kind in any spelling.
func identifierKind(name string) string {
	switch snakeCase(name) {
	case "imei":
		return identifierIMEI
	case "serial_number", "serial":
		return identifierSerial
	}
	return ""
}
