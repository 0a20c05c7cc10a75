package console

// routes are for those who are signed in. They name no roles, since the API refuses what a key may not do.
var routes = map[string]handler{
	"GET /{$}":   showCustomers,
	"POST /sync": syncShop,

	"GET /customers":               showCustomers,
	"POST /customers":              changeCustomers,
	"GET /customers/{id}":          showCustomer,
	"GET /customers/{id}/orders":   showCustomerOrders,
	"GET /customers/{id}/returns":  showCustomerReturns,
	"GET /customers/{id}/timeline": showCustomerTimeline,
	"POST /notes/{id}/delete":      deleteNote,
	"POST /devices/{id}/taint":     taintDevice,
	"POST /devices/{id}/clear":     clearDevice,

	"GET /rings":                                 showRings,
	"GET /customers/{id}/links":                  showCustomerLinks,
	"POST /customers/{id}/links/{other}/dismiss": dismissLink,
	"POST /customers/{id}/links/{other}/restore": restoreLink,

	"GET /settings":         showSettings,
	"POST /settings":        saveSettings,
	"POST /settings/review": reviewSettings,

	"GET /keys":              showKeys,
	"POST /keys":             createKey,
	"POST /keys/{id}/revoke": revokeKey,
	"GET /audit":             showAuditLog,
}
