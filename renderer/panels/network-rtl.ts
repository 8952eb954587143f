// `noc rtl` shows the hardware or, if it refuses to build any, why.
import type { ProofView } from '../../figures/network/proof-view.js';
import { PROOF_SECTIONS } from '../../figures/network/proof.js';
import { RTL_SECTIONS, type RtlView } from '../../figures/network/rtl.js';
import { onlyFor } from '../../figures/section.js';
import { TDMA_SECTIONS } from '../../figures/tdma/sections.js';
import type { TdmaView } from '../../figures/tdma/view.js';
import type { AnyView } from '../views.js';
import { WitnessPanel } from './witness.js';

type View = RtlView | ProofView | TdmaView;

const isBuilt = (view: View): view is RtlView => 'verilog' in view;
const isRefusedSystem = (view: View): boolean => 'wheels' in view;
const isRefused = (view: View): boolean => !isBuilt(view) && !isRefusedSystem(view);

export const NOC_RTL_VIEW: AnyView = {
  sections: [
    ...onlyFor(RTL_SECTIONS, isBuilt),
    ...onlyFor(PROOF_SECTIONS, isRefused),
    ...onlyFor(TDMA_SECTIONS, isRefusedSystem),
  ],
  panels: [{ title: 'Witness', component: WitnessPanel, isFor: isRefused }],
  listings(view: View, files) {
    const testbench = files.find(({ path }) => path.endsWith('_tb.v'));
    return [
      { title: 'Verilog', extension: '.v', text: isBuilt(view) ? view.verilog : undefined },
      { title: 'Testbench', extension: '.v', text: testbench?.text },
    ];
  },
};
