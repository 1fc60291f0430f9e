package demo

import (
	"maps"

	"paysandbox/internal/api/model"
	"paysandbox/internal/demo/shop"
	"paysandbox/internal/demo/shop/linkpay"
	"paysandbox/internal/demo/shop/pages"
)

// TranslateLinks gives the shop a copy of its two LinkPay links for each of its other
// languages. It returns the patch that adds those which the account lacks.
func TranslateLinks(account model.Account, to *shop.Config) map[string]any {
	var section struct{ Links map[string]map[string]any }
	if account.Sections[linkpay.Name] == nil || account.Section(linkpay.Name, &section) != nil {
		return map[string]any{}
	}
	added := map[string]any{}
	to.LinkPay.Translated = map[linkpay.Translation]string{}
	for template, token := range map[string]string{"invoice": to.LinkPay.Link, "subscription": to.LinkPay.SubscriptionLink} {
		if token == "" {
			continue
		}
		for _, language := range pages.Languages()[1:] {
			translated := token + "-" + language
			to.LinkPay.Translated[linkpay.Translation{Link: token, Language: language}] = translated
			if section.Links[translated] != nil {
				continue
			}
			link := map[string]any{"template": template}
			maps.Copy(link, section.Links[token])
			link["language"] = language
			added[translated] = link
		}
	}
	return map[string]any{linkpay.Name: map[string]any{"links": added}}
}
