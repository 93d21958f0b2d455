// Lists of banks, by Yahoo's symbols. Those of the US are Alpaca's too.

const US_GSIBS = 'JPM BAC C WFC GS MS BNY STT';
const EUROPEAN_GSIBS = 'HSBA.L BARC.L STAN.L BNP.PA ACA.PA GLE.PA DBK.DE UBSG.SW SAN.MC INGA.AS';

const symbols = (...lists: string[]): string[] => lists.join(' ').split(' ');

/** The G-SIBs that are listed. Groupe BPCE has no shares, and the Chinese banks are taken in Shanghai. */
export const GSIBS = symbols(
  US_GSIBS,
  EUROPEAN_GSIBS,
  'RY.TO TD.TO 8306.T 8316.T 8411.T 601398.SS 601939.SS 601288.SS 601988.SS 601328.SS',
);

export const PRESETS: Record<string, string[]> = {
  // With their index, these are few enough for the 30 symbols of Alpaca's free stream.
  'us-large': symbols(US_GSIBS, 'USB PNC TFC COF SCHW NTRS FITB MTB HBAN RF CFG KEY ALLY FCNCA FHN EWBC WAL ZION'),
  europe: symbols(
    EUROPEAN_GSIBS,
    'LLOY.L NWG.L CBK.DE BBVA.MC CABK.MC SAB.MC UCG.MI ISP.MI BAMI.MI ABN.AS KBC.BR EBS.VI RBI.VI',
    'NDA-FI.HE SEB-A.ST SWED-A.ST SHB-A.ST DANSKE.CO DNB.OL BIRG.IR',
  ),
  gsib: GSIBS,
};
