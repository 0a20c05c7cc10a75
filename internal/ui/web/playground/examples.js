/** @type {Record<string, string>} */
export const examples = {
  "Lowest scores": `{
  customers(first: 5) {
    totalCount
    nodes {
      email
      score
      segment
      signals { points reason }
    }
  }
}`,
  "Segments and status": `{
  segments { segment minScore maxScore customerCount }
  status { orders customers lastSyncAt warnings }
}`,
  "A serial returner's history": `{
  customers(orderBy: REFUND_VALUE_DESC, first: 1) {
    nodes {
      name
      explanation
      stats { orders returnRate refundValue }
      categoryStats { category { name } orders returnRate }
      timeline(first: 15) { nodes { at summary } }
    }
  }
}`,
  "The worst ring": `{
  rings(first: 1) {
    nodes {
      size
      averageScore
      members {
        email
        score
        linkedAccounts { customer { email } via }
      }
    }
  }
}`,
  "Change a threshold": `mutation {
  updateSettings(input: { returns: { highRate: 35 } }) {
    returns { elevatedRate highRate criticalRate }
  }
}`,
};
