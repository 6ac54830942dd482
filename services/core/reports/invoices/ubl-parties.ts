/** The seller and the buyer as Peppol wants them. */
import type { Buyer, Seller } from '../../../../domain/invoices/parties';
import { type Xml, element } from '../../../../infra/documents/xml';

/** The schemes under which a country's tax number is an electronic address. */
const TAX_SCHEMES: Readonly<Record<string, string>> = {
  ...{ AD: '9922', AL: '9923', AT: '9914', BA: '9924', BE: '9925', BG: '9926', CH: '9927', CY: '9928', CZ: '9929' },
  ...{ DE: '9930', EE: '9931', ES: '9920', FR: '9957', GB: '9932', GR: '9933', HR: '9934', HU: '9910', IE: '9935' },
  ...{ IT: '0211', JP: '0221', LI: '9936', LT: '9937', LU: '9938', LV: '9939', MC: '9940', ME: '9941', MK: '9942' },
  ...{ MT: '9943', NL: '9944', PL: '9945', PT: '9946', RO: '9947', RS: '9948', SI: '9949', SK: '9950', SM: '9951' },
  ...{ TR: '9952', US: '9959', VA: '9953' },
};

type Party = Seller | Buyer;

function endpointOf({ peppolId, country = '', taxId }: Party): [scheme: string, id: string] | undefined {
  if (peppolId !== undefined) return [peppolId.slice(0, 4), peppolId.slice(5)];
  const scheme = TAX_SCHEMES[country];
  return scheme && taxId ? [scheme, taxId.replaceAll(' ', '')] : undefined;
}

/** The fields that Peppol needs and that the party lacks. */
export function lackedBy(party: Party, needsTaxId: boolean): string[] {
  const lacks = { country: !party.country, taxId: needsTaxId && !party.taxId, peppolId: !endpointOf(party) };
  return Object.keys(lacks).filter((field) => lacks[field as keyof typeof lacks]);
}

/** What the invoice froze stands. Only what it lacks comes from the party's present details. */
export function completed<P extends Party>(frozen: Partial<P> | null | undefined, present: P): P {
  const { name, address, city, postcode, country, taxId, peppolId } = present;
  const place = frozen?.address === undefined && { address, city, postcode };
  return { ...(frozen ? { name, ...place, country, taxId, peppolId } : present), ...frozen } as P;
}

export const VAT = element('cac:TaxScheme', [element('cbc:ID', 'VAT')]);

export function partyXml(party: Party): Xml {
  const { name, address = '', city, postcode, country = '', taxId } = party;
  const [schemeID = '', id] = endpointOf(party) ?? [];
  const [street, additional, ...rest] = address.split(/\r?\n/).filter((line) => line.trim());
  const compact = taxId?.replaceAll(' ', '');
  const vatNumber = compact && (compact.startsWith(country) || /^(EL|XI)/.test(compact) ? compact : country + compact);
  return element('cac:Party', [
    element('cbc:EndpointID', id, { schemeID }),
    element('cac:PostalAddress', [
      element('cbc:StreetName', street),
      element('cbc:AdditionalStreetName', additional),
      element('cbc:CityName', city),
      element('cbc:PostalZone', postcode),
      element('cac:AddressLine', [element('cbc:Line', rest.join(', '))]),
      element('cac:Country', [element('cbc:IdentificationCode', country)]),
    ]),
    vatNumber && element('cac:PartyTaxScheme', [element('cbc:CompanyID', vatNumber), VAT]),
    element('cac:PartyLegalEntity', [
      element('cbc:RegistrationName', name),
      country === 'JP' && element('cbc:CompanyID', taxId),
    ]),
  ]);
}
