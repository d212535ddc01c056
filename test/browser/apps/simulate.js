import { createMedium, simulate } from 'equiscatter';

globalThis.run = async () => [...(await simulate(createMedium('smooth', { size: 16 }))).data];
