// What the menus, the keys and the command palette offer. `renderer/commands.ts` carries each out.

/** By menu, in groups. Each is its label and perhaps its key. */
const MENUS = {
  File: [
    {
      newFile: ['New File…', 'CmdOrCtrl+N'],
      newProject: ['New Project…', 'CmdOrCtrl+Shift+N'],
      open: ['Open…', 'CmdOrCtrl+O'],
    },
    {
      save: ['Save', 'CmdOrCtrl+S'],
      saveAs: ['Save As…', 'CmdOrCtrl+Shift+S'],
      saveAll: ['Save All', 'CmdOrCtrl+Alt+S'],
      revert: ['Revert to Saved'],
    },
    {
      exportVerilog: ['Export Verilog…', 'CmdOrCtrl+E'],
      exportFiles: ["Export the Run's Files…"],
      exportFigure: ['Export a Figure or Table…', 'CmdOrCtrl+Shift+E'],
    },
    { closeTab: ['Close Tab', 'CmdOrCtrl+W'] },
  ],
  Project: [
    { addFiles: ['Add Files…'], addToProject: ['Add This File'], exportSources: ['Export Sources…'] },
    { rename: ['Rename Source…'], remove: ['Remove Source…'] },
    { closeProject: ['Close Project'] },
  ],
  Run: [
    { run: ['Run', 'F5'], cancel: ['Cancel', 'Shift+F5'], live: ['Run After Each Edit'] },
    {
      options: ['Show or Hide Options', 'CmdOrCtrl+,'],
      saveJob: ['Save Job…'],
      runAll: ['Run All Saved Jobs'],
    },
    { compare: ['Compare with Another Run…'], copyCommand: ['Copy the Command'] },
    { step: ['Step Through the Specification', 'F10'] },
  ],
  Go: [
    { palette: ['Command Palette…', 'CmdOrCtrl+Shift+P'], goToFile: ['Go to File…', 'CmdOrCtrl+P'] },
    { definition: ['Go to Definition', 'F12'], nextProblem: ['Next Problem', 'F8'] },
    { nextTab: ['Next Tab', 'Ctrl+Tab'], previousTab: ['Previous Tab', 'Ctrl+Shift+Tab'] },
    { nextPane: ['Next Pane', 'F6'], previousPane: ['Previous Pane', 'Shift+F6'] },
  ],
  View: [
    {
      welcome: ['Welcome Page'],
      sidebar: ['Show or Hide the Sidebar', 'CmdOrCtrl+B'],
      maximise: ['Maximise or Restore the Result', 'CmdOrCtrl+Shift+M'],
    },
    { lightTheme: ['Light Theme'], darkTheme: ['Dark Theme'], systemTheme: ["The System's Theme"] },
  ],
} as const;

type KeysOf<Group> = Group extends unknown ? keyof Group : never;
export type CommandId = KeysOf<(typeof MENUS)[keyof typeof MENUS][number]>;

export interface Command {
  readonly id: CommandId;
  readonly menu: keyof typeof MENUS;
  /** A line parts one group from the next. */
  readonly group: number;
  readonly label: string;
  /** An Electron accelerator. */
  readonly key?: string;
}

export const COMMANDS: readonly Command[] = Object.entries(MENUS).flatMap(([menu, groups]) =>
  groups.flatMap((commands, group) =>
    Object.entries(commands).map(([id, [label, key]]) => ({ id, menu, group, label, key }) as Command),
  ),
);
