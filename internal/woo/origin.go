package woo

import "github.com/goodfaith-dev/goodfaith/models"

// viaOrigins knows who made an order by its created_via. The first match applies.
var viaOrigins = newNames([]named[models.Origin]{
	{models.OriginShopper, []string{"*storeapi*"}},
	{models.OriginSubscription, []string{"*subscription*", "*renewal*"}},
	{models.OriginTill, []string{"pos", "*pointofsale*"}},
	{models.OriginMarketplace, []string{"*ebay*", "*amazon*", "*etsy*"}},
	{models.OriginImport, []string{"*import*", "*migrat*"}},
	{models.OriginStaff, []string{"admin"}},
	{models.OriginAPI, []string{"api"}},
})

// originMark is meta that only orders of one origin have.
type originMark struct {
	key    string
	origin models.Origin
}

func (m originMark) metaKey() string { return m.key }

var originMarks = []originMark{
	{"_subscription_renewal", models.OriginSubscription},
}

func (b builder) origin(r *record) models.Origin {
	for _, mark := range originMarks {
		if isSet(r.meta(mark.key)) {
			return mark.origin
		}
	}
	return viaOrigins.find(plain(r.fields[fCreatedVia]))
}
